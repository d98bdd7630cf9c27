// One step of an iteration, in the algebra that the run names.
uses algebra;
{$result Y values}

procedure Step1(T: table; s, r: integer; inf, one: word; var Y: table);
var F: table; X, Z: slice;
begin
  SET(X); WCOPY(inf, X, Y); TCOPY1(T, s, r, F); MATCH(F, X, inf, Z); MULTIPLY(one, F, not Z, F);
  JOIN(F, not Z, 1, Y, X)
end;
