// What the algebra reliable must do, a row at a time.

uses serial;

// The product is rounded down, but never to 0, which is no path.
procedure MULTIPLY(v: word; T: table; X: slice; var F: table);
var i, one: integer;
begin
  one := SHL(1, SIZE(v) - 1);
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then
    begin
      assume((ORD(v) <= one) and (AT(T, i) <= one), 'no value is above 1');
      PUT(F, i, max(ORD(v) * AT(T, i) div one, 1))
    end
end;

procedure JOIN(F: table; X: slice; j: integer; var T: table; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do
  begin
    MARK(Z, i, (AT(F, i) > ORD(PART(T, i, j, F))) and HAS(X, i));
    if HAS(Z, i) then PUT_PART(T, i, j, ROW(i, F))
  end
end;
