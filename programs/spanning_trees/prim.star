// A minimum spanning forest, by Prim's method on a weight matrix.
//
// Needs:  nothing. Arcs are taken as edges, and weights may be negative.
// Source: R. C. Prim, "Shortest connection networks and some generalizations", 1957.
// Cost:   O(rn): at most (25r + 16)n microsteps, on n PEs.

{$graph matrix undirected} {$weights ordered} {$result Forest forest}
{$sample --graph ../samples/six_vertices.txt}

// Column k of Forest marks the vertex by which k joined its tree.
procedure PRIM(T: table; n, r: integer; inf: word; var Forest: table);
var
  D: table;     // the lightest edge from each vertex to the tree
  Edges: table;
  U: slice;     // the vertices that are not yet in a tree
  Joined, Z: slice;
  v: word;
  k: integer;
begin
  MASK(U, 1..n); CLR(Joined);
  WCOPY(inf, U, D);
  CLEAR(n, Forest);
  while SOME(U) do
  begin
    MIN(D, U, Z);
    k := FND(Z);
    v := ROW(k, D);
    TCOPY1(T, k, r, Edges);
    // With no edge to the tree, k starts another.
    if v <> inf then
    begin
      MATCH(Edges, Joined, v, Z);
      FRST(Z);
      COL(k, Forest) := Z
    end;
    U(k) := '0'; Joined(k) := '1';
    SETMIN(Edges, D, U, Z);
    TMERGE(Edges, Z, D)
  end
end;

// test:
// expect edges = a b 1; a f 3; b d 1; c d 2; c e 1
// expect weight = 8
// expect microsteps <= (25*r + 16)*n
// test: --graph ../samples/ties.txt
// expect weight = 8

// prove: --vertices 5 --weights 1..2 --against serial/forest --bound '(25*r + 16)*n'
