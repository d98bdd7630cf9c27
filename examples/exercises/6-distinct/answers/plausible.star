// Wrong: it compares each row only with the one before, as if they were sorted.
procedure DISTINCT(T: table; X: slice; var count: integer);
var Left: slice; i, before: integer;
begin
  count := 0; before := 0; Left := X;
  while SOME(Left) do
  begin
    i := STEP(Left);
    if (before = 0) or (ROW(i, T) <> ROW(before, T)) then count := count + 1;
    before := i
  end
end;
