{$code kind like Weather} {$code most, sum like Rain}
uses arithmetic;
// test: --data days.csv --bind Rain=2 --set kind=snow
// expect Days = [2]
// expect sum = 3.75
// expect column_writes <= 0
// expect registers <= 9
// expect loop_passes <= 20*n
procedure WETTEST(Weather, Rain: table; kind: word;
                  var Days: slice; var most: word; var sum: integer);
var All: slice(Rain); X: slice;
begin
  SET(All); MATCH(Weather, All, kind, X);
  sum := TOTAL(Rain, X);
  MAX(Rain, X, Days);
  if SOME(Days) then most := ROW(FND(Days), Rain)
end;
