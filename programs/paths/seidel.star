// Best paths from one vertex in any algebra, by the Gauss-Seidel iteration.
//
// It solves y = yA or b, where b is the unit at the source. A new value is used at once, so it
// never takes more iterations than Jacobi's method.
//
// Needs:  no cycle that improves a path, among those that the source reaches.
// Source: R. Manger, "Parallel Iterative Algorithms for Solving Path Problems", Algorithm 4.
// Cost:   O(rn) an iteration, and at most n iterations. With shortest paths, an iteration takes
//         at most (25r + 16)(n + 1) microsteps, on n PEs.

{$result Y values}
{$sample --graph ../samples/four_vertices.txt}

uses algebra, fields;

procedure SEIDEL(T: table; n, s: integer; inf, one: word; var Y: table; var iterations: integer);
var
  Arcs, Offers: table;
  Fresh: slice;  // the vertices that have changed since their arcs were last tried
  X, Z: slice;
  j: integer;
begin
  MASK(X, 1..n); WCOPY(inf, X, Y);
  ROW(s, Y) := one;
  MASK(Fresh, s..s);
  iterations := 0;
  repeat
    iterations := iterations + 1;
    assert(iterations <= n, 'the values do not settle: some cycle improves the paths through it');
    for j := 1 to n do
      if Fresh(j) = '1' then
      begin
        Fresh(j) := '0';
        FIELD_EXCEPT(T, j, n, inf, Arcs, X);
        MULTIPLY(ROW(j, Y), Arcs, X, Offers);
        JOIN(Offers, X, 1, Y, Z);
        Fresh := Fresh or Z
      end
  until ZERO(Fresh)
end;

// test:
// expect values = 0 0.5 0.3 0.1
// expect iterations = 2
// expect microsteps <= 2*(25*r + 16)*(n + 1)
// test: --algebra reliable --source 2
// expect values = 0.3 1 0.9 0.63
// test: --graph ../samples/five_vertices.gr --source 4
// expect values = -3 -2 0 0 1

// prove: --vertices 3 --weights -2..3 --against serial/distances --bound '(25*r + 16)*(n + 1)*iterations'
// prove: --vertices 3 --against jordan --algebra reachable
