{$algebra or other} {$weights capacities}

// The vehicles that can take both parts of a path.
procedure MULTIPLY(v: word; T: table; X: slice; var F: table);
var i: integer;
begin
  WCOPY(v, X, F);
  for i := 1 to SIZE(F) do COL(i, F) := COL(i, F) and COL(i, T)
end;

// The vehicles that can take either path.
procedure JOIN(F: table; X: slice; j: integer; var T: table; var Z: slice);
var Gained: slice; i, column: integer;
begin
  CLR(Z);
  for i := 1 to SIZE(F) do
  begin
    column := (j - 1) * SIZE(F) + i;
    Gained := X and COL(i, F) and not COL(column, T);
    COL(column, T) := COL(column, T) or Gained;
    Z := Z or Gained
  end
end;
