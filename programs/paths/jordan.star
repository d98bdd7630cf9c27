// Best paths between all pairs in any algebra, by Jordan's elimination.
//
// Step k admits vertex k to the inside of paths. As no cycle improves a path, the closure of
// each pivot is the unit, and its row and column stand as they are.
//
// Needs:  no cycle that improves a path.
// Source: R. Manger, "Gaussian block algorithms for solving path problems", Algorithm 1.
// Cost:   O(rn^2). With shortest paths, at most (19r + 12)n^2 + (8r + 4)n microsteps, on n PEs.

{$result A all-pairs}
{$sample --graph ../samples/five_vertices.gr}

uses algebra, fields;

// Field i of A becomes row i of the closure, with a row of the table for each destination.
procedure JORDAN(T: table; n, r: integer; inf, one: word; var A: table);
var
  FromK, Offers: table;
  Reached, Z: slice;
  toK, v: word;
  i, k: integer;
begin
  A := T;
  for k := 1 to n do
  begin
    FIELD_EXCEPT(A, k, n, inf, FromK, Reached);
    toK := ROW(k, A);
    assert(FIELD(toK, k, r) = one, 'a cycle through vertex ', k, ' improves the paths through it');
    for i := 1 to n do
    begin
      v := FIELD(toK, i, r);
      if (i <> k) and (v <> inf) then
      begin
        MULTIPLY(v, FromK, Reached, Offers);
        JOIN(Offers, Reached, i, A, Z)
      end
    end
  end
end;

// test:
// expect values = 0 4 3 6 4; -1 0 2 5 3; 0 1 0 3 1; -3 -2 0 0 1; -1 0 2 2 0
// expect microsteps <= (19*r + 12)*n^2 + (8*r + 4)*n
// test: --graph ../samples/four_vertices.txt --algebra reliable
// expect values = 1 0.5 0.45 0.315; 0.3 1 0.9 0.63; - - 1 0.7; - - 0.2 1
// test: --algebra minimax --source 1
// expect values = -inf 3 3 3 3
// test: --algebra longest
// expect error: positive cycle

// prove: --vertices 3 --weights -2..3 --against serial/distances:ALL_PAIRS --bound '(19*r + 12)*n^2 + (8*r + 4)*n'
