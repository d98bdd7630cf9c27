// What the unit fields must do, a row at a time.

uses serial;

function FIELD(w: word; j, h: integer): word;
begin
  assert((h = 0) or (j >= 1));
  FIELD := LAST_BITS(SHR(ORD(w), SIZE(w) - j * h), h)
end;

procedure FIELD_SETMIN(F, T: table; j: integer; X: slice; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Z, i, (AT(F, i) < ORD(PART(T, i, j, F))) and HAS(X, i))
end;

procedure FIELD_SETMAX(F, T: table; j: integer; X: slice; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Z, i, (AT(F, i) > ORD(PART(T, i, j, F))) and HAS(X, i))
end;

procedure FIELD_MERGE(F: table; X: slice; j: integer; var T: table);
var i: integer;
begin
  assert((j >= 1) and (j * SIZE(F) <= SIZE(T)));
  for i := 1 to PES do
    if HAS(X, i) then PUT_PART(T, i, j, ROW(i, F))
end;

procedure FIELD_EXCEPT(T: table; j, n: integer; v: word; var F: table; var X: slice);
var i: integer;
begin
  assert((0 <= n) and (n <= PES));
  BLANK(F, SIZE(v));
  for i := 1 to PES do ROW(i, F) := PART(T, i, j, F);
  for i := 1 to PES do MARK(X, i, (i <= n) and (AT(F, i) <> ORD(v)))
end;
