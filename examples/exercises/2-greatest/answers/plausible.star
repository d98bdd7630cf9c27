// Wrong: it asks whether any row has a 1, and not whether a candidate has.
procedure GREATEST(T: table; X: slice; var Z: slice);
var Y: slice; j: integer;
begin
  Z := X;
  for j := 1 to SIZE(T) do
  begin
    Y := COL(j, T);
    if SOME(Y) then Z := Z and Y
  end
end;
