// The lightest arborescence from one vertex, by Edmonds's method on a list of arcs.
//
// Needs:  nothing. Weights may be negative. It spans the vertices that the source reaches.
// Source: J. Edmonds, "Optimum branchings", 1967. O(n log n) on this machine is claimed by the
//         STAR group, in doi 10.1023/A:1010918704202; this design is our own.
// Cost:   O(n(r + log n)): at most (24r + 48 log2(n + 1) + 80)n microsteps, on a PE for each arc,
//         with up to 2n columns of work space.

{$graph arcs} {$weights ordered} {$result Tree branching}
{$sample --graph ../samples/ten_vertices.gr}

// Live marks the arcs that leave the vertices which the root reaches.
procedure REACHED_ARCS(LEFT, RIGHT: table; All: slice; root: word; var Live: slice);
var U, X: slice; vertex: word; i: integer;
begin
  U := All; CLR(Live); vertex := root;
  repeat
    MATCH(RIGHT, U, vertex, X); U := U xor X;
    MATCH(LEFT, All, vertex, X); Live := Live or X;
    i := FND(Live and U);
    if i > 0 then vertex := ROW(i, RIGHT)
  until i = 0
end;

// Makes one vertex of the circuit of picked arcs that arc i closes. It takes the name of i's head.
procedure CONTRACT(i: integer; Picked: slice; var LEFT, RIGHT: table; var Live: slice);
var Leaving, Entering, X: slice; vertex: word; j: integer;
begin
  CLR(Leaving); CLR(Entering);
  j := i;
  repeat
    vertex := ROW(j, LEFT);
    MATCH(LEFT, Live, vertex, X); Leaving := Leaving or X;
    MATCH(RIGHT, Live, vertex, X); Entering := Entering or X;
    j := FND(X and Picked)
  until j = i;
  WMERGE(vertex, Leaving, LEFT); WMERGE(vertex, Entering, RIGHT);
  Live := Live and not (Leaving and Entering)
end;

// Each vertex picks its lightest arc in, and the tail of that arc picks next.
procedure BRANCHING(LEFT, RIGHT, WEIGHT: table; n, m, s: integer; var Tree: slice);
var
  Rivals: table;                     // column k: the arcs among which pick k was made
  Pick: array[1..2 * n] of integer;  // and the one that it took
  Live, Picked: slice;
  Waiting: slice;                    // the arcs whose heads have yet to pick
  Settled: slice;                    // those whose tails the picks lead to from the root
  Chain: slice;                      // those whose tails are on the present chain of picks
  X, Z: slice;
  root, vertex: word;
  i, k, picks: integer;
begin
  root := BITS(s, SIZE(LEFT));
  MASK(X, 1..m); REACHED_ARCS(LEFT, RIGHT, X, root, Live);
  HIT(LEFT, RIGHT, Live, X); MATCH(RIGHT, Live, root, Z);
  Live := Live and not (X or Z);
  MATCH(LEFT, Live, root, Settled);
  Waiting := Live; CLR(Picked); picks := 0;
  while SOME(Waiting) do
  begin
    vertex := ROW(FND(Waiting), RIGHT); CLR(Chain);
    repeat
      MATCH(LEFT, Live, vertex, X); Chain := Chain or X;
      MATCH(RIGHT, Live, vertex, X); Waiting := Waiting and not X;
      MIN(WEIGHT, X, Z); i := FND(Z); Picked(i) := '1';
      picks := picks + 1; Pick[picks] := i; COL(picks, Rivals) := X;
      SUBTC1(WEIGHT, X, ROW(i, WEIGHT), WEIGHT);  // what it would cost to change the pick
      if Chain(i) = '1' then CONTRACT(i, Picked, LEFT, RIGHT, Live) else vertex := ROW(i, LEFT)
    until Settled(i) = '1';
    Settled := Settled or Chain
  end;
  // Unfold: a pick stands unless a later one has taken its place.
  CLR(Tree);
  for k := picks downto 1 do
    if ZERO(Tree and COL(k, Rivals)) then Tree(Pick[k]) := '1'
end;

// test:
// expect weight = 19
// expect microsteps <= (24*r + 48*log2(n + 1) + 80)*n
// test: --source 7
// expect weight = 0

// prove: --vertices 3 --against serial/parents --bound '(24*r + 48*log2(n + 1) + 80)*n'
