// Whether there is a path: the join is or, and the product is and.

{$algebra or and} {$weights none}

// F is 1 in the rows of X: neither v nor T is ever 0 there. 2r microsteps, and r is usually 1.
procedure MULTIPLY(v: word; T: table; X: slice; var F: table);
begin
  F := T
end;

// Sets field j of T in the rows of X where F is 1, and marks in Z those that change.
// 8 microsteps.
procedure JOIN(F: table; X: slice; j: integer; var T: table; var Z: slice);
var last: integer;
begin
  last := j * SIZE(F);
  Z := X and COL(SIZE(F), F) and not COL(last, T);
  COL(last, T) := COL(last, T) or Z
end;
