// Counts the triangles of a graph whose arcs are taken as edges.
//
// Needs:  nothing. Weights and loops are ignored, and parallel edges count once.
// Source: the common neighbours of each edge's ends. The STAR group's CUDA library has such a
//         count; this design is our own.
// Cost:   O(n + m): at most 4m + 4n microsteps for m edges, on n PEs.

{$graph adjacency undirected}
{$sample --graph ../samples/islands.txt}

// Each triangle is counted at its first two vertices.
procedure TRIANGLES(T: table; n: integer; var count: integer);
var
  Later: slice;  // the neighbours of i that come after it, and after j
  i, j: integer;
begin
  count := 0;
  for i := 1 to n do
  begin
    MASK(Later, i + 1..n); Later := Later and COL(i, T);
    j := STEP(Later);
    while j > 0 do
    begin
      count := count + NUMB(Later and COL(j, T));
      j := STEP(Later)
    end
  end
end;

// test:
// expect count = 3
// expect microsteps <= 4*m + 4*n

// prove: --vertices 7 --against serial/triples --bound '4*m + 4*n'
