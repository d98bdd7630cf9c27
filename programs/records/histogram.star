// Counts the values in bins of equal width, from the least value to the greatest.
//
// Needs:  at least one record. A value on an edge goes to the higher bin, as in NumPy, but the
//         edges are exact. If all values are equal, they go to the middle bin.
// Source: search by content: one comparison finds all the values below an edge.
// Cost:   O(k) a bin: at most (3k + 3h + 6)bins + 9kh + 17k + 4h + 20 microsteps, on a PE for each
//         record, where a value has k bits and h = log2(bins + 1).

{$code Value ordered} {$code least, most like Value}
{$sample --data ../samples/trees.csv --bind Value=height --set bins=4}

uses arithmetic;

procedure HISTOGRAM(Value: table; bins: integer;
                    var Counts: array[1..bins] of integer; var least, most: word);
var
  Offsets, Scaled: table;  // value - least, and that times bins, so that every edge is whole
  U: slice(Value);         // the records that are in no bin yet
  Z: slice;
  span, edge: word;
  i, top: integer;
begin
  SET(U);
  assert(SOME(U), 'there are no records');
  assert(bins >= 1, 'bins must be at least 1, and is ', bins);
  MIN(Value, U, Z); least := ROW(FND(Z), Value);
  MAX(Value, U, Z); top := FND(Z); most := ROW(top, Value);
  if least = most then begin Counts[bins div 2 + 1] := NUMB(U); exit end;

  SUBTC(Value, U, least, Offsets);
  MULC(Offsets, U, BITS(bins, BITLENGTH(bins)), Scaled);
  edge := BITS(0, SIZE(Scaled)); span := edge;
  REP(SIZE(Scaled) - SIZE(Value) + 1, SIZE(Scaled), ROW(top, Offsets), span);
  for i := 1 to bins - 1 do
  begin
    edge := ADD(edge, span);
    LESS(Scaled, U, edge, Z);
    Counts[i] := NUMB(Z);
    U := U xor Z
  end;
  Counts[bins] := NUMB(U)
end;

// test:
// expect Counts = [3, 2, 3, 2]
// expect least = 12.5
// expect microsteps <= (3*size(Value) + 15)*bins + 44*size(Value) + 32
// test: --set Value=[-1,0,1] --set bins=2
// expect Counts = [1, 2]
// test: --set bins=0
// expect error: bins must be at least 1

// prove: --rows 5 --bits 4 --set bins=1..4 --against serial/plain:HISTOGRAM --bound '(3*k + 6)*bins + (3*bins + 9*k + 4)*log2(bins + 1) + 17*k + 20'
