// A model answer, in at most 3k microsteps.
procedure ADD_UP(T: table; X: slice; var sum: integer);
var j: integer;
begin
  sum := 0;
  for j := 1 to SIZE(T) do sum := 2 * sum + NUMB(X and COL(j, T))
end;
