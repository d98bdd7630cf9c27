// What the basic library must do, a row at a time.

uses serial;

procedure MATCH(T: table; X: slice; v: word; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Z, i, (AT(T, i) = ORD(v)) and HAS(X, i))
end;

procedure MIN(T: table; X: slice; var Z: slice);
var i, j: integer;
begin
  for i := 1 to PES do
  begin
    MARK(Z, i, HAS(X, i));
    for j := 1 to PES do
      if HAS(X, j) and (AT(T, j) < AT(T, i)) then Z(i) := '0'
  end
end;

procedure MAX(T: table; X: slice; var Z: slice);
var i, j: integer;
begin
  for i := 1 to PES do
  begin
    MARK(Z, i, HAS(X, i));
    for j := 1 to PES do
      if HAS(X, j) and (AT(T, j) > AT(T, i)) then Z(i) := '0'
  end
end;

procedure LESS(T: table; X: slice; v: word; var Y: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Y, i, (AT(T, i) < ORD(v)) and HAS(X, i))
end;

procedure GREAT(T: table; X: slice; v: word; var Y: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Y, i, (AT(T, i) > ORD(v)) and HAS(X, i))
end;

procedure GEL(T: table; w: word; var X, Y: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(X, i, AT(T, i) > ORD(w));
  for i := 1 to PES do MARK(Y, i, AT(T, i) < ORD(w))
end;

procedure HIT(T, F: table; X: slice; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Z, i, (AT(T, i) = AT(F, i)) and HAS(X, i))
end;

procedure SETMIN(T, F: table; X: slice; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Z, i, (AT(T, i) < AT(F, i)) and HAS(X, i))
end;

procedure SETMAX(T, F: table; X: slice; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Z, i, (AT(T, i) > AT(F, i)) and HAS(X, i))
end;

procedure ADDC(T: table; X: slice; v: word; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, AT(T, i) + ORD(v))
end;

procedure ADDC1(T: table; X: slice; v: word; var F: table);
var i: integer;
begin
  F := T;
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, AT(T, i) + ORD(v))
end;

procedure SUBTC(T: table; X: slice; v: word; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, AT(T, i) - ORD(v))
end;

procedure SUBTC1(T: table; X: slice; v: word; var F: table);
var i: integer;
begin
  F := T;
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, AT(T, i) - ORD(v))
end;

procedure ADDV(T, R: table; X: slice; var S: table);
var i: integer;
begin
  BLANK(S, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(S, i, AT(T, i) + AT(R, i))
end;

procedure SUBTV(T, R: table; X: slice; var S: table);
var i: integer;
begin
  BLANK(S, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(S, i, AT(T, i) - AT(R, i))
end;

procedure TMERGE(T: table; X: slice; var F: table);
var i: integer;
begin
  if SIZE(F) = 0 then BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, AT(T, i))
end;

procedure WMERGE(v: word; X: slice; var F: table);
var i: integer;
begin
  if SIZE(F) = 0 then BLANK(F, SIZE(v));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, ORD(v))
end;

procedure WCOPY(v: word; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(v));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, ORD(v))
end;

procedure TCOPY(T: table; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do PUT(F, i, AT(T, i))
end;

procedure TCOPY1(T: table; j, h: integer; var F: table);
var i: integer;
begin
  assert(j >= 1);
  BLANK(F, h);
  for i := 1 to PES do ROW(i, F) := PART(T, i, j, F)
end;

procedure TCOPY2(F: table; j, h: integer; var T: table);
var i: integer;
begin
  assert(SIZE(F) = h);
  if SIZE(T) < j * h then RESIZE(T, j * h);
  for i := 1 to PES do PUT_PART(T, i, j, ROW(i, F))
end;

procedure CLEAR(j: integer; var F: table);
var i: integer;
begin
  if SIZE(F) < j then RESIZE(F, j);
  for i := 1 to PES do PUT_PART(F, i, 1, BITS(0, j))
end;
