// A model answer, in at most 9k + 3 microsteps.
procedure SUM(A, B: table; var S: table);
var Y, Differs, Carry: slice; j: integer;
begin
  RESIZE(S, SIZE(A) + 1); CLR(Carry);
  for j := SIZE(A) downto 1 do
  begin
    Y := COL(j, B); Differs := Y xor COL(j, A);
    COL(j + 1, S) := Differs xor Carry;
    Carry := Y xor (Differs and (Y xor Carry))
  end;
  COL(1, S) := Carry
end;
