// Best paths between all pairs in any algebra, by the escalator method.
//
// Step k extends the closure of the first k - 1 vertices by vertex k. Rows are kept at full width,
// so the PEs beyond k work out the columns to come: after step k, field i of C, for i up to k,
// holds the best paths from i that have only the first k vertices inside them.
//
// Needs:  no cycle that improves a path.
// Source: R. Manger, "Gaussian block algorithms for solving path problems", Algorithm 3.
// Cost:   O(rn^2). With shortest paths, at most (22r + 15)n^2 + (8r + 4)n microsteps, on n PEs.

{$result C all-pairs}
{$sample --graph ../samples/five_vertices.gr}

uses algebra, fields;

procedure ESCALATOR(T: table; n, r: integer; inf, one: word; var C: table);
var
  Arcs, Paths, Offers: table;
  Reached, Z: slice;
  toK, v: word;
  i, k: integer;
begin
  RESIZE(C, n * r);
  for k := 1 to n do
  begin
    // From k: one arc, or an arc to an earlier vertex and a path from there.
    TCOPY1(T, k, r, Arcs);
    TCOPY2(Arcs, k, r, C);
    for i := 1 to k - 1 do
    begin
      v := ROW(i, Arcs);
      if v <> inf then
      begin
        FIELD_EXCEPT(C, i, n, inf, Paths, Reached);
        MULTIPLY(v, Paths, Reached, Offers);
        JOIN(Offers, Reached, k, C, Z)
      end
    end;

    // From each earlier vertex: a path to k, and a path from there.
    FIELD_EXCEPT(C, k, n, inf, Paths, Reached);
    toK := ROW(k, C);
    assert(FIELD(toK, k, r) = one, 'a cycle through vertex ', k, ' improves the paths through it');
    for i := 1 to k - 1 do
    begin
      v := FIELD(toK, i, r);
      if v <> inf then
      begin
        MULTIPLY(v, Paths, Reached, Offers);
        JOIN(Offers, Reached, i, C, Z)
      end
    end
  end
end;

// test:
// expect values = 0 4 3 6 4; -1 0 2 5 3; 0 1 0 3 1; -3 -2 0 0 1; -1 0 2 2 0
// expect microsteps <= (22*r + 15)*n^2 + (8*r + 4)*n
// test: --graph ../samples/four_vertices.txt --algebra longest --source 3
// expect error: positive cycle 3 -> 4 -> 3
// test: --graph ../samples/four_vertices.txt --algebra reachable --target 1
// expect values = true true false false

// prove: --vertices 3 --weights -2..3 --against serial/distances:ALL_PAIRS --bound '(22*r + 15)*n^2 + (8*r + 4)*n'
// prove: --vertices 3 --against jordan --algebra widest
