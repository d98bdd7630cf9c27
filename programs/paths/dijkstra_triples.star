// Shortest distances from one vertex, by Dijkstra's method on a list of arcs.
//
// Memory grows with the number of arcs, and not with the square of the number of vertices.
//
// Needs:  weights that are not negative.
// Source: suggested at the end of A. S. Nepomniaschaya and M. A. Dvoskina, "Finding
//         single-source shortest paths using associative parallel processors".
// Cost:   O(n(r + log n)): at most (20r + 8 log2(n + 1) + 20)n microsteps, on a PE for each arc.

{$graph arcs}
{$sample --graph ../samples/ten_vertices.gr}

// Arc i runs from row i of LEFT to row i of RIGHT. Row k of D is the distance to vertex k.
procedure DIJKSTRA_TRIPLES(LEFT, RIGHT, WEIGHT: table; n, m, s, r: integer; inf: word;
                           var D: table);
var
  Offers: table;    // the distance to each arc's head by way of that arc
  Sums: table;
  U: slice;         // the arcs whose heads are not yet in the tree of shortest paths
  Frontier: slice;  // those of them whose tails are in it
  X: slice;
  vertex, distance: word;
  i: integer;
begin
  MASK(X, 1..n); WCOPY(inf, X, D);
  MASK(U, 1..m); CLR(Frontier);
  vertex := BITS(s, SIZE(LEFT)); distance := BITS(0, r);
  repeat
    ROW(ORD(vertex), D) := distance;
    MATCH(RIGHT, U, vertex, X);
    U := U xor X;
    MATCH(LEFT, U, vertex, X);
    ADDC(WEIGHT, X, distance, Sums);
    TMERGE(Sums, X, Offers);
    Frontier := (Frontier or X) and U;
    MIN(Offers, Frontier, X);
    i := FND(X);
    if i > 0 then
    begin
      vertex := ROW(i, RIGHT); distance := ROW(i, Offers)
    end
  until i = 0
end;

// test:
// expect values = 0 6 8 6 4 6 10 8 3 5
// expect microsteps <= (20*r + 8*log2(n + 1) + 20)*n
// test: --source 7
// expect values = - - - - - - 0 - - -

// prove: --vertices 3 --weights 0..3 --against serial/distances --bound '(20*r + 8*log2(n + 1) + 20)*n'
