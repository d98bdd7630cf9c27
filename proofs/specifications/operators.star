// What the functions of the operators' unit must do, a row at a time.

uses serial;

function MAJ(X, Y, Z: slice): slice;
var Most: slice; i: integer;
begin
  for i := 1 to PES do MARK(Most, i, ORD(X(i)) + ORD(Y(i)) + ORD(Z(i)) >= 2);
  MAJ := Most
end;
