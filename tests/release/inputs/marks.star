{$pes 8}
program Marks;
const step = 3;
var X: slice; i: integer;
begin
  for i := 1 to SIZE(X) div step do X(i * step) := '1';
  while SOME(X) do
  begin
    i := STEP(X);
    writeln(i:2, ' leaves ', X)
  end
end.
