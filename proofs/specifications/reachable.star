// What the algebra reachable must do, a row at a time.

uses serial;

procedure MULTIPLY(v: word; T: table; X: slice; var F: table);
var i: integer;
begin
  F := T;
  for i := 1 to PES do
    if HAS(X, i) then
    begin
      assume((ORD(v) = 1) and (AT(T, i) = 1), 'both are paths');
      PUT(F, i, ORD(v) and AT(T, i))
    end
end;

// A value is a field's last bit.
procedure JOIN(F: table; X: slice; j: integer; var T: table; var Z: slice);
var i, old: integer;
begin
  for i := 1 to PES do
  begin
    old := ORD(PART(T, i, j, F));
    MARK(Z, i, HAS(X, i) and odd(AT(F, i)) and not odd(old));
    if HAS(Z, i) then PUT_PART(T, i, j, BITS(old + 1, SIZE(F)))
  end
end;
