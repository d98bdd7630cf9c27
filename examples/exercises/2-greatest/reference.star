// A model answer, in at most 4k + 1 microsteps.
procedure GREATEST(T: table; X: slice; var Z: slice);
var Y: slice; j: integer;
begin
  Z := X;
  for j := 1 to SIZE(T) do
  begin
    Y := Z and COL(j, T);
    if SOME(Y) then Z := Y
  end
end;
