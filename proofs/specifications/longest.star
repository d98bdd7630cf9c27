// What the algebra longest must do, a row at a time.

uses serial;

procedure MULTIPLY(v: word; T: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(F, i, SIGNED_ORD(v) + SIGNED_AT(T, i))
end;

procedure JOIN(F: table; X: slice; j: integer; var T: table; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do
  begin
    MARK(Z, i, (SIGNED_AT(F, i) > SIGNED_ORD(PART(T, i, j, F))) and HAS(X, i));
    if HAS(Z, i) then PUT_PART(T, i, j, ROW(i, F))
  end
end;
