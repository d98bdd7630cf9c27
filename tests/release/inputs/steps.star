// Every kind of microstep, with no call of the library.
function Ones(X: slice): integer;
begin Ones := NUMB(X) end;

procedure Steps(T: table; var F: table; var k: integer);
var X, Y: slice; w: word; j: integer;
begin
  F := T; SET(Y); k := 0;
  for j := 1 to size(ROW(1, T)) do
  begin
    X := COL(j, T); Y := Y xor not X; COL(j, F) := Y;
    k := k + Ones(X)
  end;
  if SOME(Y) then k := k + FND(Y);
  X(1) := Y(2);
  w := ROW(2, T); ROW(1, F) := not w;
  Y := CONVERT(w); SHIFT(Y, down, 1)
end;
