// Sorts the rows of a table, by taking out all the least at once.
//
// Needs:  nothing. Rows are numbers, dates or words; with several fields, the first counts most.
// Source: selection sort, with the search for a minimum done by all the PEs together.
// Cost:   O(kd), for d different rows of k columns: at most (9k + 8)d + k + 4 microsteps.

{$code T comparable or bits} {$code Sorted like T}
{$sample --set T=@../samples/keys.csv}

procedure SORT(T: table; var Sorted: table);
var
  U: slice(T);  // the rows that are not yet placed
  Least, Places: slice;
  placed, count: integer;
begin
  SET(U);
  CLEAR(SIZE(T), Sorted);
  placed := 0;
  while SOME(U) do
  begin
    MIN(T, U, Least);
    count := NUMB(Least);
    MASK(Places, placed + 1..placed + count);
    WMERGE(ROW(FND(Least), T), Places, Sorted);
    placed := placed + count;
    U := U xor Least
  end
end;

// test:
// expect Sorted = [0, 4, 4, 9, 15, 26, 27, 31]
// expect microsteps <= (9*size(T) + 8)*7 + size(T) + 4
// test: --set T=11,01,10 --pes 70
// expect Sorted = 01,10,11
// test: --set T=[[2,1],[1,3]]
// expect Sorted = [[1,3], [2,1]]
// test: --set T=[3,-1,2]
// expect Sorted = [-1, 2, 3]

// prove: --rows 6 --bits 3 --against serial/plain:SORT --bound '(9*k + 8)*min(n, 2^k) + k + 4'
