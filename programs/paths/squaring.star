// Shortest distances and predecessors between all pairs, by squaring the weight matrix.
//
// It departs from its source twice. Each round reads the predecessors of the round before.
// And of two equally short paths that with fewer arcs wins, so predecessors never run in a circle.
//
// Needs:  no negative cycle. Negative weights and cycles of weight zero are fine.
// Source: M. A. K. September, "Advantages of Parallel Compared with Serial Computation, for
//         Route-Planning Problems", 2022, Algorithms 1 and 2.
// Cost:   O((r + h)n^2 log n), where a vertex's number has h = log2(n + 1) bits:
//         at most (17r + 23h + 28)(n^2 + 2n) log2(2n) microsteps, on n PEs.

{$weights signed} {$result D all-pairs} {$result P predecessors}
{$sample --graph ../samples/five_vertices.gr}

uses arithmetic, fields, signed;

// A is T with a count of arcs after each weight, in further low bits up to the length of none.
// P names the tail of each arc.
procedure START(T: table; n, r: integer; inf, none: word; var A, P: table);
var F: table; X: slice; i: integer;
begin
  for i := 1 to n do
  begin
    FIELD_EXCEPT(T, i, n, inf, F, X);
    X(i) := '0';
    COL(SIZE(none), F) := X;
    TCOPY2(F, i, SIZE(none), A);
    WCOPY(BITS(i, BITLENGTH(n)), X, F);
    TCOPY2(F, i, SIZE(F), P)
  end
end;

// Squares A, and says whether that changed it.
function SQUARE(n: integer; none: word; var A, P: table): boolean;
var
  OldA, OldP, FromW, Before, Offers: table;
  Reached, Z: slice;
  toW, v: word;
  i, w: integer;
begin
  SQUARE := false;
  OldA := A; OldP := P;
  for w := 1 to n do
  begin
    FIELD_EXCEPT(OldA, w, n, none, FromW, Reached);
    TCOPY1(OldP, w, BITLENGTH(n), Before);
    toW := ROW(w, OldA);
    for i := 1 to n do
    begin
      v := FIELD(toW, i, SIZE(none));
      if v <> none then
      begin
        SIGNED_OFFER(FromW, Reached, v, A, i, Offers, Z);
        if SOME(Z) then
        begin
          assert(Z(i) = '0', 'a negative cycle passes through vertex ', i);
          FIELD_MERGE(Offers, Z, i, A);
          FIELD_MERGE(Before, Z, i, P);
          SQUARE := true
        end
      end
    end
  end
end;

// Field i of D holds the distances from vertex i, and field i of P the vertex before each.
procedure SQUARING(T: table; n, r: integer; inf: word; var D, P: table);
var
  A, F: table;
  none: word;     // inf, with a count of no arcs
  arcs: integer;  // A covers every path of up to this many arcs
  i: integer;
begin
  none := BITS(0, r + BITLENGTH(2 * n));
  REP(1, r, inf, none);
  START(T, n, r, inf, none, A, P);
  arcs := 1;
  while (arcs < n) and SQUARE(n, none, A, P) do arcs := 2 * arcs;
  for i := 1 to n do
  begin
    TCOPY1(A, i, SIZE(none), F);
    RESIZE(F, r);
    TCOPY2(F, i, r, D)
  end
end;

// test:
// expect values = 0 4 3 6 4; -1 0 2 5 3; 0 1 0 3 1; -3 -2 0 0 1; -1 0 2 2 0
// expect predecessors = - 4 1 5 3; 2 - 1 5 3; 2 4 - 5 3; 2 4 1 - 3; 2 4 1 5 -
// expect microsteps <= (17*r + 23*log2(n + 1) + 28)*(n^2 + 2*n)*log2(2*n)
// test: --source 1 --target 2
// expect path = 1 3 5 4 2

// prove: --vertices 3 --weights -1..2 --against serial/distances:ALL_PAIRS --bound '(17*r + 23*log2(n + 1) + 28)*(n^2 + 2*n)*log2(2*n)'
