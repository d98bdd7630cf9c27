proc Printed(T: table; var X′: slice);
/* As a paper prints it. */ (* Two more *) { kinds of comment }
var i: integer; Y: slice;
1. Begin SET(Y); i := 3 − 2;
2.   while i ≤ SIZE(T) do
3.     begin Y := Y and COL(i, T); i := i × 2 end;
4.   if Y(1) ≠ ‘1’ then X′ := Y else X′ := not Y
5. End.
