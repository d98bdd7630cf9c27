// A model answer, in at most (4k + 6)n + 2 microsteps.
procedure DISTINCT(T: table; X: slice; var count: integer);
var Left, Same: slice;
begin
  count := 0; Left := X;
  while SOME(Left) do
  begin
    MATCH(T, Left, ROW(FND(Left), T), Same);
    Left := Left xor Same;
    count := count + 1
  end
end;
