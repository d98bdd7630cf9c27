// A minimum spanning forest, from the minimax closure of the weight matrix.
//
// An edge lies in some minimum forest exactly if no path between its ends has only lighter edges.
// Where weights are equal, such edges may form cycles, so a second stage chooses among them.
//
// Needs:  nothing. Arcs are taken as edges, and weights may be negative or equal.
// Source: B. M. Maggs and S. A. Plotkin, "Minimum-cost spanning tree as a path-finding
//         problem", 1988.
// Cost:   O(rn^2): at most (21r + 16)n^2 + (38r + 40)n microsteps, on n PEs.

{$graph matrix undirected} {$weights ordered} {$result Forest forest}
{$sample --graph ../samples/six_vertices.txt}

uses fields;

// Field i of C: for each vertex, the heaviest edge on the best path from i.
procedure CLOSE(T: table; n, r: integer; inf: word; var C: table);
var FromK, Offers: table; Reached, Z: slice; toK, v: word; i, k: integer;
begin
  C := T;
  for k := 1 to n do
  begin
    FIELD_EXCEPT(C, k, n, inf, FromK, Reached);
    toK := ROW(k, C);
    for i := 1 to n do
    begin
      v := FIELD(toK, i, r);
      if v <> inf then
      begin
        LESS(FromK, Reached, v, Z);
        Offers := FromK;
        WMERGE(v, Z, Offers);
        FIELD_SETMIN(Offers, C, i, Reached, Z);
        if SOME(Z) then FIELD_MERGE(Offers, Z, i, C)
      end
    end
  end
end;

// Side: the vertices that k is joined to by edges lighter than v, or by chosen ones of weight v.
procedure SIDE_OF(k: integer; v: word; C, Linked: table; All: slice; var Side: slice);
var FromK: table; Z: slice;
begin
  TCOPY1(C, k, SIZE(v), FromK);
  LESS(FromK, All, v, Side);
  MATCH(FromK, COL(k, Linked), v, Z);
  Side := Side or Z
end;

// Records that each vertex of A is linked to each vertex of B.
procedure LINK(A, B: slice; var Linked: table);
var k: integer;
begin
  k := STEP(A);
  while k > 0 do
  begin
    COL(k, Linked) := COL(k, Linked) or B;
    k := STEP(A)
  end
end;

// Column i of Forest marks the vertices to which an edge from i is chosen.
procedure MAGGS_PLOTKIN(T: table; n, r: integer; inf: word; var Forest: table);
var
  C, Edges, Best: table;
  Linked: table;  // the pairs i, j that chosen edges join at their weight in C
  All, Open, Chosen, Near, Far: slice;
  v: word;
  i, j: integer;
begin
  CLOSE(T, n, r, inf, C);
  MASK(All, 1..n);
  CLEAR(n, Linked);
  for i := 1 to n do
  begin
    FIELD_EXCEPT(T, i, n, inf, Edges, Open);
    Open(i) := '0';
    TCOPY1(C, i, r, Best);
    HIT(Edges, Best, Open and not COL(i, Linked), Open);
    CLR(Chosen);
    while SOME(Open) do
    begin
      j := FND(Open);
      Chosen(j) := '1';
      v := ROW(j, Edges);
      SIDE_OF(i, v, C, Linked, All, Near);
      SIDE_OF(j, v, C, Linked, All, Far);
      LINK(Near, Far, Linked); LINK(Far, Near, Linked);
      Open := Open and not Far
    end;
    COL(i, Forest) := Chosen
  end
end;

// test:
// expect weight = 8
// expect microsteps <= (21*r + 16)*n^2 + (38*r + 40)*n
// test: --graph ../samples/ties.txt
// expect edges = a b 2; a c 2; b d 5; d e -1; x y 0

// prove: --vertices 4 --against serial/forest --bound '(21*r + 16)*n^2 + (38*r + 40)*n'
