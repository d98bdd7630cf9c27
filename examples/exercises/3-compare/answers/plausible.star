// Wrong: a low bit can overrule a high one that has already decided.
procedure SMALLER(A, B: table; var Z: slice);
var j: integer;
begin
  CLR(Z);
  for j := 1 to SIZE(A) do Z := Z or (COL(j, B) and not COL(j, A))
end;
