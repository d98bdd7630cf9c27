// Shortest distances from one vertex, by Dijkstra's method on a weight matrix.
//
// Needs:  weights that are not negative.
// Source: A. S. Nepomniaschaya and M. A. Dvoskina, "Finding single-source shortest paths
//         using associative parallel processors", procedure DIJKSTRA.
// Cost:   O(rn): at most 30rn + 40n microsteps, on n PEs.

{$sample --graph ../samples/ten_vertices.gr}

// Field k of T holds the arcs that leave vertex k, a row for each head, and inf where there is none.
procedure DIJKSTRA(T: table; s, r: integer; inf: word; var D: table);
var
  Arcs, Offers: table;
  U: slice;    // the vertices that are not yet in the tree of shortest paths
  X, Z: slice;
  k: integer;  // the vertex that joined the tree last
begin
  MASK(U, 1..SIZE(T) div r); U(s) := '0';
  WCOPY(inf, U, D);
  k := s;
  while SOME(U) do
  begin
    TCOPY1(T, k, r, Arcs);
    MATCH(Arcs, U, inf, X);
    X := X xor U;                        // k's neighbours outside the tree
    if SOME(X) then
    begin
      ADDC(Arcs, X, ROW(k, D), Offers);  // their distances by way of k
      SETMIN(Offers, D, X, Z);
      TMERGE(Offers, Z, D)
    end;
    MIN(D, U, X);
    k := FND(X);
    U(k) := '0'
  end
end;

// test:
// expect values = 0 6 8 6 4 6 10 8 3 5
// expect microsteps <= 30*r*n + 40*n
// test: --source 3
// expect values = - 4 0 9 13 13 2 12 1 12
// test: --graph ../samples/five_vertices.gr
// expect error: takes no negative weights

// prove: --vertices 4 --weights 0..3 --against serial/distances --bound '30*r*n + 40*n'
