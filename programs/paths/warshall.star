// Which vertices reach which, by Warshall's transitive closure.
//
// Needs:  nothing. Weights are ignored, and a vertex reaches itself.
// Source: S. Warshall, "A theorem on Boolean matrices", 1962.
// Cost:   O(n^2): at most 4n^2 + 6n microsteps, on n PEs.

{$graph adjacency} {$result C reachability}
{$sample --graph ../samples/ten_vertices.gr}

// Column i of C marks the vertices that i reaches.
procedure WARSHALL(T: table; n: integer; var C: table);
var
  FromK: slice;
  toK: word;
  i, k: integer;
begin
  for i := 1 to n do
  begin
    MASK(FromK, i..i);
    COL(i, C) := COL(i, T) or FromK
  end;
  for k := 1 to n do
  begin
    FromK := COL(k, C);
    toK := ROW(k, C);
    for i := 1 to n do
      if toK(i) = '1' then COL(i, C) := COL(i, C) or FromK
  end
end;

// test: --source 6
// expect values = false true true true true true true true true true
// expect microsteps <= 4*n^2 + 6*n
// test: --graph ../samples/negative_cycle.txt --target c
// expect values = true true true false false

// prove: --vertices 6 --against serial/reach --bound '4*n^2 + 6*n'
