// Five comparisons and a sum, for benchmarks.tall.

{$code young, old like Age} {$code place like Region} {$code poor, good like Score}

uses arithmetic;

procedure AS_EXPRESSION(Age, Region, Score, Amount: unsigned; young, old, place, poor, good: word;
                        var sum: integer);
var X: slice(Age);
begin
  X := (Age > young) and (Age < old) and (Region = place) and (Score > poor) and (Score < good);
  sum := TOTAL(Amount, X)
end;

procedure BY_CALLS(Age, Region, Score, Amount: table; young, old, place, poor, good: word;
                   var sum: integer);
var All: slice(Age); X, Y: slice;
begin
  SET(All);
  GREAT(Age, All, young, X); LESS(Age, X, old, Y);
  MATCH(Region, Y, place, X);
  GREAT(Score, X, poor, Y); LESS(Score, Y, good, X);
  sum := TOTAL(Amount, X)
end;
