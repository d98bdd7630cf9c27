// A shortest path between two vertices, recovered from a record of Dijkstra's method.
//
// Needs:  weights that are not negative, and a --target.
// Source: A. S. Nepomniaschaya and M. A. Dvoskina, "Finding single-source shortest paths
//         using associative parallel processors", procedure RECOV.
// Cost:   O(rn): at most 30rn + 40n microsteps, on n PEs.

{$sample --graph ../samples/ten_vertices.gr --target 7}

// RES gets a 1 in row i of column j for each arc from i to j on the path from s to f.
procedure RECOV(T: table; s, f, n, r: integer; inf: word; var RES: table);
var
  D, Arcs, Offers: table;
  Q: table;  // column l marks the vertices that came nearer in round l
  joined: array[1..n] of integer;  // the vertex whose arcs round l tried
  U, X, Z: slice;
  k, l: integer;
begin
  MASK(U, 1..n); U(s) := '0';
  WCOPY(inf, U, D);
  k := s;
  for l := 1 to n - 1 do
  begin
    TCOPY1(T, k, r, Arcs);
    MATCH(Arcs, U, inf, X);
    X := X xor U;
    CLR(Z);
    if SOME(X) then
    begin
      ADDC(Arcs, X, ROW(k, D), Offers);
      SETMIN(Offers, D, X, Z);
      TMERGE(Offers, Z, D)
    end;
    joined[l] := k; COL(l, Q) := Z;
    MIN(D, U, X);
    k := FND(X);
    U(k) := '0'
  end;

  // Whichever vertex last brought k nearer comes before it on the path.
  CLEAR(n, RES);
  k := f;
  for l := n - 1 downto 1 do
  begin
    Z := COL(l, Q);
    if Z(k) = '1' then
    begin
      MASK(X, joined[l]..joined[l]);
      COL(k, RES) := X;
      k := joined[l]
    end
  end
end;

// test:
// expect path = 1 5 4 3 7
// expect length = 10
// expect microsteps <= 30*r*n + 40*n
// test: --source 7 --target 7
// expect path = 7
// test: --source 7 --target 1
// expect error: no path from 7 to 1

// prove: --vertices 4 --weights 0..2 --against serial/distances --bound '30*r*n + 40*n'
