// Best paths from one vertex in any algebra, by Jacobi's iteration.
//
// It solves y = yA or b, where b is the unit at the source. Each iteration reads only the last.
//
// Needs:  no cycle that improves a path, among those that the source reaches.
// Source: R. Manger, "Parallel Iterative Algorithms for Solving Path Problems", Algorithm 1.
// Cost:   O(rn) an iteration, and at most n iterations. With shortest paths, an iteration takes
//         at most (25r + 16)(n + 1) microsteps, on n PEs.

{$result Y values}
{$sample --graph ../samples/four_vertices.txt}

uses algebra, fields;

procedure JACOBI(T: table; n, s: integer; inf, one: word; var Y: table; var iterations: integer);
var
  Last, Arcs, Offers: table;
  Fresh: slice;  // the vertices that the last iteration changed: no other has anything new to offer
  Changed, X, Z: slice;
  j: integer;
begin
  MASK(X, 1..n); WCOPY(inf, X, Y);
  ROW(s, Y) := one;
  MASK(Changed, s..s);
  iterations := 0;
  repeat
    iterations := iterations + 1;
    assert(iterations <= n, 'the values do not settle: some cycle improves the paths through it');
    Last := Y;
    Fresh := Changed; CLR(Changed);
    j := STEP(Fresh);
    while j > 0 do
    begin
      FIELD_EXCEPT(T, j, n, inf, Arcs, X);
      MULTIPLY(ROW(j, Last), Arcs, X, Offers);
      JOIN(Offers, X, 1, Y, Z);
      Changed := Changed or Z;
      j := STEP(Fresh)
    end
  until ZERO(Changed)
end;

// test:
// expect values = 0 0.5 0.3 0.1
// expect iterations = 3
// expect microsteps <= 3*(25*r + 16)*(n + 1)
// test: --algebra reliable
// expect values = 1 0.5 0.45 0.315
// test: --algebra widest --source 2
// expect values = 0.3 inf 0.9 0.7
// test: --graph ../samples/negative_cycle.txt
// expect error: negative cycle b -> c -> b

// prove: --vertices 3 --weights -2..3 --against serial/distances --bound '(25*r + 16)*(n + 1)*iterations'
// prove: --vertices 3 --against jordan --algebra minimax
