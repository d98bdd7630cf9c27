// A minimum spanning forest, by Kruskal's method on a list of edges.
//
// Needs:  nothing. Arcs are taken as edges, and weights may be negative.
// Source: J. B. Kruskal, "On the shortest spanning subtree of a graph and the traveling
//         salesman problem", 1956.
// Cost:   O(n(r + log n)): at most (5r + 20 log2(n + 1) + 15)n microsteps, on a PE for each edge.

{$graph arcs undirected} {$weights ordered} {$result Forest forest}
{$sample --graph ../samples/six_vertices.txt}

// Forest marks the edges that are taken. As trees merge, LEFT and RIGHT come to name the trees
// at the two ends of each edge.
procedure KRUSKAL(LEFT, RIGHT, WEIGHT: table; m: integer; var Forest: slice);
var
  U: slice;  // the edges that join two trees
  Z: slice;
  kept, absorbed: word;
  i: integer;
begin
  CLR(Forest);
  MASK(U, 1..m);
  HIT(LEFT, RIGHT, U, Z); U := U xor Z;
  while SOME(U) do
  begin
    MIN(WEIGHT, U, Z);
    i := FND(Z);
    Forest(i) := '1';
    kept := ROW(i, LEFT); absorbed := ROW(i, RIGHT);
    MATCH(LEFT, U, absorbed, Z); WMERGE(kept, Z, LEFT);
    MATCH(RIGHT, U, absorbed, Z); WMERGE(kept, Z, RIGHT);
    HIT(LEFT, RIGHT, U, Z); U := U xor Z
  end
end;

// test:
// expect weight = 8
// expect microsteps <= (5*r + 20*log2(n + 1) + 15)*n
// test: --graph ../samples/ties.txt
// expect weight = 8

// prove: --vertices 4 --against serial/forest --bound '(5*r + 20*log2(n + 1) + 15)*n'
