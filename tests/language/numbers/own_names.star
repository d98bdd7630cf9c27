// The new names give way to a program's own, in any case, and no operator calls a program's routine.
function Wrap(i: integer): integer; begin Wrap := i + 1 end;
function maj(X: slice): integer; begin maj := NUMB(X) end;
procedure SUM; begin assert(false) end;

// test: --set T=01,11 --set X=11
// expect signed = 8
// expect F = [2, 6]
procedure Own(T: table; X: slice; var signed: integer; var F: table);
var shl, unsigned, Concat: integer;
begin
  SHL := 1; unsigned := 2; CONCAT := WRAP(unsigned);
  signed := SHL + unsigned + CONCAT + MAJ(X);
  F := T + T
end;
