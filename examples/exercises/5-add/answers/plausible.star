// Wrong: a carry that meets a single 1 is not passed on.
procedure SUM(A, B: table; var S: table);
var X, Y, Carry: slice; j: integer;
begin
  RESIZE(S, SIZE(A) + 1); CLR(Carry);
  for j := SIZE(A) downto 1 do
  begin
    X := COL(j, A); Y := COL(j, B);
    COL(j + 1, S) := X xor Y xor Carry;
    Carry := X and Y
  end;
  COL(1, S) := Carry
end;
