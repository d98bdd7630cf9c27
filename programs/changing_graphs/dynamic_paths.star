// Shortest distances from one vertex, kept up while arcs change.
//
// Needs:  weights that are not negative. Each update sets an arc's weight, and inf removes it.
// Source: G. Ramalingam and T. Reps, "On the computational complexity of dynamic graph problems",
//         1996. O(ra) on this machine is claimed by the STAR group, in Prikl. Diskr. Mat. 2019,
//         no. 4, and doi 10.18255/1818-1015-2013-2-5-22; this design is our own.
// Cost:   O((r + log n)a) for an update that affects a vertices: at most
//         (54r + 8 log2(n + 1) + 50)(a + 1) microsteps, on n PEs. The start costs as if a = n.

{$graph matrix changing} {$result D values} {$result P predecessors}
{$code tail, head vertex} {$code length weight}
{$sample --graph ../samples/ten_vertices.gr --data ../samples/updates.csv}

uses arithmetic, fields;

// Dijkstra's method, from the vertices of Open, whose distances have fallen.
procedure SETTLE(T: table; inf: word; Open: slice; var D, P: table);
var Arcs, Offers: table; All, X, Z: slice; k: integer;
begin
  SET(All);
  while SOME(Open) do
  begin
    MIN(D, Open, X);
    k := FND(X); Open(k) := '0';
    TCOPY1(T, k, SIZE(D), Arcs);
    LESS(Arcs, All, inf, X);
    ADDC(Arcs, X, ROW(k, D), Offers);
    SETMIN(Offers, D, X, Z);
    if SOME(Z) then
    begin
      TMERGE(Offers, Z, D); WMERGE(BITS(k, SIZE(P)), Z, P);
      Open := Open or Z
    end
  end
end;

// If some arc into k gives it a shorter distance, k takes the best and joins Open.
procedure RESEED(Cost: table; inf: word; k: integer; var D, P: table; var Open: slice);
var Arcs, Offers: table; X: slice; i: integer;
begin
  TCOPY1(Cost, k, SIZE(D), Arcs);
  SET(X); LESS(Arcs, X, inf, X); LESS(D, X, inf, X);
  ADDV(Arcs, D, X, Offers);
  LESS(Offers, X, ROW(k, D), X);
  MIN(Offers, X, X);
  i := FND(X);
  if i = 0 then exit;
  ROW(k, D) := ROW(i, Offers); ROW(k, P) := BITS(i, SIZE(P));
  Open(k) := '1'
end;

// Below marks k and all that hang from it in the tree of shortest paths.
procedure SUBTREE(P: table; k: integer; var Below: slice);
var All, Open, Children: slice;
begin
  SET(All); MASK(Below, k..k); CLR(Open);
  repeat
    MATCH(P, All, BITS(k, SIZE(P)), Children);
    Below := Below or Children; Open := Open or Children;
    k := STEP(Open)
  until k = 0
end;

// The weight of the arc from u to v.
function ARC(T: table; u, v, r: integer): word;
begin
  ARC := FIELD(ROW(v, T), u, r)
end;

procedure PUT_ARC(u, v: integer; weight: word; var T: table);
var F: table; X: slice;
begin
  MASK(X, v..v); WCOPY(weight, X, F); FIELD_MERGE(F, X, u, T)
end;

// D gets the distances from s, and P the vertex before each on its path.
procedure START_PATHS(T: table; s: integer; inf: word; var D, P: table);
var X: slice;
begin
  SET(X); X(s) := '0';
  WCOPY(inf, X, D); CLEAR(BITLENGTH(SIZE(X)), P);
  SETTLE(T, inf, not X, D, P)
end;

// Gives the arc from u to v a weight, which may be inf. Cost is the transpose of T.
procedure UPDATE_PATHS(u, v: integer; weight, inf: word; var T, Cost, D, P: table);
var Open, Lost: slice;
begin
  if (u = v) or (weight = ARC(T, u, v, SIZE(D))) then exit;
  PUT_ARC(u, v, weight, T); PUT_ARC(v, u, weight, Cost);
  CLR(Open);
  RESEED(Cost, inf, v, D, P, Open);
  if ZERO(Open) and (ORD(ROW(v, P)) = u) then
  begin
    // An arc of the tree has become heavier, so all below it must find their way again.
    SUBTREE(P, v, Lost);
    WMERGE(inf, Lost, D); WMERGE(BITS(0, SIZE(P)), Lost, P);
    while SOME(Lost) do RESEED(Cost, inf, STEP(Lost), D, P, Open)
  end;
  SETTLE(T, inf, Open, D, P)
end;

procedure DYNAMIC_PATHS(var T: table; Cost: table; tail, head, length: array of integer;
                        s, r: integer; inf: word; var D, P: table);
var weight: word; i: integer;
begin
  assert((high(head) = high(tail)) and (high(length) = high(tail)),
         'each update needs a tail, a head and a length');
  START_PATHS(T, s, inf, D, P);
  for i := 1 to high(tail) do
  begin
    weight := BITS(length[i], r);
    assert((weight <> inf) or (ARC(T, tail[i], head[i], r) <> inf),
           'update ', i, ' removes an arc that is not there');
    UPDATE_PATHS(tail[i], head[i], weight, inf, T, Cost, D, P)
  end
end;

// test:
// expect values = 0 4 2.5 9 4 9 4.5 11 3 5
// expect microsteps <= (54*r + 8*log2(n + 1) + 50)*(n + 14)
// test: --target 8
// expect path = 1 10 6 8
// test: --set tail=7 --set head=1 --set length=inf
// expect error: update 1 removes an arc that is not there

// prove: --vertices 3 --rows 2 --against serial/fresh_paths --bound '(54*r + 8*log2(n + 1) + 50)*(n + 1)*(size(tail) + 1)'
