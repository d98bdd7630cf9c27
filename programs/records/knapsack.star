// The most valuable choice of items that fits a capacity, by dynamic programming.
//
// Needs:  weights that are not negative. An item is taken once or not at all.
// Source: R. Bellman, "Dynamic programming", 1957.
// Cost:   O(k) an item, where the sum of the values has k bits: at most (22k + 20)n + 3k + 11
//         microsteps for n items, on a PE for each capacity from 0, in steps of the last digit.

{$code Weight unsigned} {$code capacity like Weight} {$pes capacity + 1}
{$code Value signed} {$code best like Value}
{$sample --data ../samples/rucksack.csv --set capacity=5}

uses arithmetic, tables;

procedure KNAPSACK(Weight, Value: table; capacity: integer; var best: integer; var Chosen: slice);
var
  Most: table;   // in row c + 1: the most that the items so far give within a weight of c
  Taken: table;  // column i marks the capacities at which item i raised that
  Before, Offers: table;
  Items: slice(Weight);
  Valued: slice(Value);
  Worthy, Fits, Z: slice;
  i, n, k, weight, room: integer;
begin
  assert(capacity >= 0, 'the capacity is negative');
  SET(Items); SET(Valued); n := NUMB(Items);
  assert(Items = Valued, 'there are ', n, ' weights and ', NUMB(Valued), ' values');
  Worthy := Items and not COL(1, Value);
  k := BITLENGTH(TOTAL(Value, Worthy));
  RESIZE(Most, k); RESIZE(Taken, n);
  while SOME(Worthy) do
  begin
    i := STEP(Worthy); weight := ORD(ROW(i, Weight));
    if weight <= capacity then
    begin
      MASK(Fits, weight + 1..capacity + 1);
      TSHIFT(Most, weight, Before);
      ADDC(Before, Fits, BITS(ORD(ROW(i, Value)), k), Offers);
      SETMAX(Offers, Most, Fits, Z);
      TMERGE(Offers, Z, Most);
      COL(i, Taken) := Z
    end
  end;
  best := ORD(ROW(capacity + 1, Most));
  CLR(Chosen); room := capacity;
  for i := n downto 1 do
    if COL(i, Taken)(room + 1) = '1' then
    begin
      Chosen(i) := '1'; room := room - ORD(ROW(i, Weight))
    end
end;

// test:
// expect best = 120
// expect microsteps <= (22*8 + 20)*n + 3*8 + 11
// test: --set capacity=3.2
// expect Chosen = [4, 6]
// test: --set capacity=0
// expect best = 0

// prove: --rows 3 --bits 3 --set capacity=4 --against serial/subsets --bound '(22*log2(3*n + 1) + 20)*n + 3*log2(3*n + 1) + 11'
