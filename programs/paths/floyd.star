// Shortest distances between all pairs of vertices, by Floyd's method.
//
// Needs:  no negative cycle. Negative weights are fine.
// Source: R. W. Floyd, "Algorithm 97: Shortest path", 1962.
// Cost:   O(rn^2): at most (17r + 11)n^2 + (8r + 4)n microsteps, on n PEs.

{$weights signed} {$result D all-pairs}
{$sample --graph ../samples/five_vertices.gr}

uses fields, signed;

// Field i of D holds the distances from vertex i, a row for each destination.
procedure FLOYD(T: table; n, r: integer; inf: word; var D: table);
var
  FromK, Offers: table;
  Reached, Z: slice;
  toK, v: word;
  i, k: integer;
begin
  D := T;
  for k := 1 to n do
  begin
    // Going by way of k shortens no path from k or to k, so both are read once.
    FIELD_EXCEPT(D, k, n, inf, FromK, Reached);
    toK := ROW(k, D);
    assert(toK((k - 1) * r + 1) = '0', 'a negative cycle passes through vertex ', k);
    for i := 1 to n do
    begin
      v := FIELD(toK, i, r);
      if v <> inf then
      begin
        SIGNED_OFFER(FromK, Reached, v, D, i, Offers, Z);
        if SOME(Z) then FIELD_MERGE(Offers, Z, i, D)
      end
    end
  end
end;

// test:
// expect values = 0 4 3 6 4; -1 0 2 5 3; 0 1 0 3 1; -3 -2 0 0 1; -1 0 2 2 0
// expect microsteps <= (17*r + 11)*n^2 + (8*r + 4)*n
// test: --source 2 --target 5
// expect path = 2 1 3 5
// expect length = 3
// test: --graph ../samples/negative_cycle.txt
// expect error: negative cycle b -> c -> b
// test: --graph ../samples/negative_cycle.txt --source d
// expect values = - - - 0 4

// prove: --vertices 3 --weights -2..3 --against serial/distances:ALL_PAIRS --bound '(17*r + 11)*n^2 + (8*r + 4)*n'
