// A minimum spanning forest, kept up while edges change.
//
// Needs:  nothing. Arcs are taken as edges, and weights may be negative. Each update sets the
//         weight between two vertices, and inf removes their edge.
// Source: the exchange of an edge on a cycle or across a cut. It was put on this machine by A. S.
//         Nepomniaschaya, doi 10.1007/978-3-540-45145-7_12; this design is our own.
// Cost:   O(r + a) for an update that changes the tree paths of a vertices: at most 13r + 14a + 70
//         microsteps, on a PE for each edge, vertex and update. The start takes
//         (5r + 8 log2(n + 1) + 30)n.

{$graph arcs undirected changing} {$weights ordered} {$result Forest forest}
{$code tail, head vertex} {$code length weight} {$pes m + n + size(tail)}
{$sample --graph ../samples/ten_vertices.gr --data ../samples/updates.csv}

// Each vertex gets an edge of weight inf to a root, vertex 0, so that the forest is one tree.
// Column v of Ends marks the edges at v, and that of Paths the tree's edges from the root to v.

function PATH(Paths: table; v: integer): slice;
begin
  if v > 0 then PATH := COL(v, Paths) else CLR(PATH)
end;

// Edge i, and the tree's edges between its ends.
function CYCLE(LEFT, RIGHT, Paths: table; i: integer): slice;
begin
  CYCLE := PATH(Paths, ORD(ROW(i, LEFT))) xor PATH(Paths, ORD(ROW(i, RIGHT)));
  CYCLE[i] := '1'
end;

// Edge i leaves the tree, and the one edge of Cycle that is not in the tree joins it.
procedure EXCHANGE(i: integer; Cycle: slice; var Paths: table; var Tree: slice);
var Below: word; v: integer;
begin
  Tree := Tree or Cycle; Tree(i) := '0';
  Below := ROW(i, Paths);
  v := STEP(Below);
  while v > 0 do
  begin
    COL(v, Paths) := COL(v, Paths) xor Cycle; v := STEP(Below)
  end
end;

// Prim's method. Free marks the rows that are left for new edges.
procedure START_FOREST(n, m: integer; inf: word; var LEFT, RIGHT, WEIGHT, Ends, Paths: table;
                       var Tree, Free: slice);
var Edges, Crossing, X, Y: slice; i, u, v, k: integer;
begin
  MASK(Edges, 1..m + n); Free := not Edges;
  MASK(Crossing, m + 1..m + n); WMERGE(inf, Crossing, WEIGHT);
  for v := 1 to n do
  begin
    ROW(m + v, LEFT) := BITS(v, SIZE(LEFT));
    MATCH(LEFT, Edges, BITS(v, SIZE(LEFT)), X); MATCH(RIGHT, Edges, BITS(v, SIZE(LEFT)), Y);
    COL(v, Ends) := X xor Y
  end;
  RESIZE(Paths, n); CLR(Tree);
  for k := 1 to n do
  begin
    MIN(WEIGHT, Crossing, X); i := FND(X); Tree(i) := '1';
    v := ORD(ROW(i, LEFT)); u := ORD(ROW(i, RIGHT));
    if SOME(COL(v, Paths)) then v := u;  // the end that is new to the tree
    COL(v, Paths) := CYCLE(LEFT, RIGHT, Paths, i);
    Crossing := Crossing xor COL(v, Ends)
  end
end;

// Gives u and v one edge of this weight, or none if it is inf.
procedure UPDATE_FOREST(u, v: integer; weight, inf: word;
                        var LEFT, RIGHT, WEIGHT, Ends, Paths: table; var Tree, Free: slice);
var Old, X, Z: slice; Below: word; i, k: integer;
begin
  if u = v then exit;
  Old := COL(u, Ends) and COL(v, Ends);
  COL(u, Ends) := COL(u, Ends) xor Old; COL(v, Ends) := COL(v, Ends) xor Old;
  WMERGE(inf, Old, WEIGHT); Free := Free or Old;
  i := FND(Old and Tree);
  if i > 0 then
  begin
    // The edges that cross the cut have just one end below it. The lightest of them closes it.
    Below := ROW(i, Paths); CLR(X);
    k := STEP(Below);
    while k > 0 do begin X := X xor COL(k, Ends); k := STEP(Below) end;
    MIN(WEIGHT, X, Z);
    EXCHANGE(i, CYCLE(LEFT, RIGHT, Paths, FND(Z)), Paths, Tree)
  end;
  if weight = inf then exit;

  i := STEP(Free);
  assert(i > 0, 'no row is free for another edge');
  ROW(i, LEFT) := BITS(u, SIZE(LEFT)); ROW(i, RIGHT) := BITS(v, SIZE(LEFT));
  ROW(i, WEIGHT) := weight;
  MASK(Z, i..i); COL(u, Ends) := COL(u, Ends) or Z; COL(v, Ends) := COL(v, Ends) or Z;
  // The heaviest edge of the cycle that the new one closes stays out of the tree.
  X := CYCLE(LEFT, RIGHT, Paths, i);
  MAX(WEIGHT, X, Z);
  if Z(i) = '0' then EXCHANGE(FND(Z), X, Paths, Tree)
end;

procedure DYNAMIC_FOREST(var LEFT, RIGHT, WEIGHT: table; tail, head, length: array of integer;
                         n, m, r: integer; inf: word; var Forest: slice);
var Ends, Paths: table; Tree, Free: slice; weight: word; i: integer;
begin
  assert((high(head) = high(tail)) and (high(length) = high(tail)),
         'each update needs a tail, a head and a length');
  START_FOREST(n, m, inf, LEFT, RIGHT, WEIGHT, Ends, Paths, Tree, Free);
  for i := 1 to high(tail) do
  begin
    weight := BITS(length[i], r);
    assert((weight <> inf) or SOME(COL(tail[i], Ends) and COL(head[i], Ends)),
           'update ', i, ' removes an edge that is not there');
    UPDATE_FOREST(tail[i], head[i], weight, inf, LEFT, RIGHT, WEIGHT, Ends, Paths, Tree, Free)
  end;
  LESS(WEIGHT, Tree, inf, Forest)
end;

// test:
// expect weight = 16.5
// expect microsteps <= (5*r + 8*log2(n + 1) + 30)*n + 4*(13*r + 14*n + 70)
// test: --set tail=7 --set head=1 --set length=inf
// expect error: update 1 removes an edge that is not there

// prove: --vertices 3 --rows 1 --set length=2 --bound '(5*r + 8*log2(n + 1) + 44)*n + 13*r + 70'
