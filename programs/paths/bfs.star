// The fewest arcs from one vertex to each other, by breadth-first search.
//
// Needs:  nothing. Weights are ignored.
// Source: E. F. Moore, "The shortest path through a maze", 1959.
// Cost:   O(n log n): at most (11r + 20)n microsteps, on n PEs, where r = log2(n + 2).

{$graph adjacency} {$result D values} {$result P predecessors}
{$sample --graph ../samples/ten_vertices.gr}

// Column k of T marks the vertices to which k has an arc. P names the vertex before each.
procedure BFS(T: table; n, s, r: integer; inf: word; var D, P: table);
var
  U: slice;  // the vertices that are not yet found
  Level, Next, Found: slice;
  k, hops: integer;
begin
  MASK(Level, s..s);
  MASK(U, 1..n); U := U xor Level;
  WCOPY(inf, U, D);
  CLEAR(r, P);
  hops := 0;
  while SOME(Level) do
  begin
    hops := hops + 1;
    CLR(Next);
    k := STEP(Level);
    while k > 0 do
    begin
      Found := U and COL(k, T);
      if SOME(Found) then
      begin
        WMERGE(BITS(k, r), Found, P);
        U := U xor Found; Next := Next or Found
      end;
      k := STEP(Level)
    end;
    WMERGE(BITS(hops, r), Next, D);
    Level := Next
  end
end;

// test:
// expect values = 0 2 3 2 1 2 4 3 1 1
// expect microsteps <= (11*r + 20)*n
// test: --target 7
// expect path = 1 5 4 3 7
// expect length = 4
// test: --source 7 --target 1
// expect error: no path from 7 to 1

// prove: --vertices 6 --against serial/hops --bound '(11*r + 20)*n'
