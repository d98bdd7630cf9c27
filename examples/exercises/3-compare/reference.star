// A model answer, in at most 7k + 1 microsteps.
procedure SMALLER(A, B: table; var Z: slice);
var Y: slice; j: integer;
begin
  CLR(Z);
  for j := SIZE(A) downto 1 do
  begin
    // Where the two bits differ, B's bit overrules all the lower ones.
    Y := COL(j, B);
    Z := Z xor ((Z xor Y) and (Y xor COL(j, A)))
  end
end;
