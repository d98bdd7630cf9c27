// The same names as variables, and the library's MIN and MAX called in lower case.
uses mine, arithmetic;

procedure Counts(var k: integer);
var min, max, exit, MULV: integer;
begin min := 1; max := 2; exit := 3; MULV := 4; k := min + max + exit + MULV end;

procedure Extremes(T: table; var Least, Most: slice; var k, sum: integer);
var All: slice(T);
begin
  SET(All); min(T, All, Least); max(T, All, Most);
  Counts(k); sum := TOTAL(T, All); DIVC(sum); MULV(sum); COUNT(sum); exit(sum)
end;
