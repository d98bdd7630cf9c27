// Wrong: the columns weigh 1, 2, 3, 4 from the right, and not 1, 2, 4, 8.
procedure ADD_UP(T: table; X: slice; var sum: integer);
var j: integer;
begin
  sum := 0;
  for j := 1 to SIZE(T) do sum := sum + (SIZE(T) + 1 - j) * NUMB(X and COL(j, T))
end;
