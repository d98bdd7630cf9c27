// Groups records by a key, and counts and sums each group.
//
// Needs:  a key of any kind, and a number, in each record.
// Source: search by content. The least key that is left marks its whole group at once.
// Cost:   O(k) a group, where the wider column has k bits: at most (9k + log2(n + 1) + 18)g + 3
//         microsteps for g groups, on a PE for each of n records.

{$code Key comparable} {$code Keys like Key} {$code Value signed} {$code Sums like Value}
{$code Counts unsigned} {$rows Keys, Counts, Sums groups}
{$sample --data ../samples/trees.csv --bind Key=species --bind Value=growth}

uses arithmetic, vectors;

// The groups come in the order of their keys.
procedure GROUPBY(Key, Value: table; var Keys, Counts, Sums: table; var groups: integer);
var
  U: slice(Key);  // the records that are in no group yet
  Valued: slice(Value);
  Group: slice;
  h: integer;     // the bits of a count
begin
  SET(U); SET(Valued);
  assert(U = Valued, 'there are ', NUMB(U), ' keys and ', NUMB(Valued), ' values');
  h := BITLENGTH(NUMB(U));
  groups := 0;
  while SOME(U) do
  begin
    MIN(Key, U, Group);
    groups := groups + 1;
    ROW(groups, Keys) := ROW(FND(Group), Key);
    ROW(groups, Counts) := BITS(NUMB(Group), h);
    ROW(groups, Sums) := SIGNED_WIDE_TOTAL(Value, Group, SIZE(Value) + h);
    U := U xor Group
  end
end;

// test:
// expect Keys = [birch, oak, pine]
// expect Counts = [3, 4, 3]
// expect Sums = [1, 0.5, 1.25]
// expect microsteps <= (9*size(Value) + log2(n + 1) + 18)*3 + 3
// test: --bind Key=growth --bind Value=price
// expect Sums = [30, 85, 80, 75, 90, 70, 60, 55, 25, 20]

// prove: --rows 5 --bits 2 --against serial/plain:GROUPBY --bound '(9*k + log2(n + 1) + 18)*groups + 3'
