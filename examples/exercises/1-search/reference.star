// A model answer, in at most 4k + 1 microsteps.
procedure SEARCH(T: table; X: slice; v: word; var Z: slice);
var j: integer;
begin
  Z := X;
  for j := 1 to SIZE(T) do
    if v(j) = '1' then Z := Z and COL(j, T) else Z := Z and not COL(j, T)
end;
