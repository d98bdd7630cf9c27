// Wrong: it keeps a row that has a 1 where v has a 0.
procedure SEARCH(T: table; X: slice; v: word; var Z: slice);
var j: integer;
begin
  Z := X;
  for j := 1 to SIZE(T) do
    if v(j) = '1' then Z := Z and COL(j, T)
end;
