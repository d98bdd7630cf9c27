// The fewest arcs from one vertex, on integers. Proofs compare bfs with it.

{$graph adjacency}

uses bfs;

// Each vertex that BFS finds, but for s, comes after one that has an arc to it and is a hop nearer.
procedure PREDECESSORS(T: table; n, s, r: integer; inf: word);
var D, P: table; u, v: integer;
begin
  BFS(T, n, s, r, inf, D, P);
  for v := 1 to n do
  begin
    u := ORD(ROW(v, P));
    if (v = s) or (ROW(v, D) = inf) then assert(u = 0)
    else assert((COL(u, T)(v) = '1') and (ORD(ROW(u, D)) + 1 = ORD(ROW(v, D))))
  end
end;

procedure HOPS(T: table; n, s, r: integer; inf: word; var D: table);
var count, u, v: integer;
begin
  for v := 1 to n do ROW(v, D) := inf;
  ROW(s, D) := BITS(0, r);
  for count := 1 to n - 1 do
    for u := 1 to n do
      for v := 1 to n do
        if (COL(u, T)(v) = '1') and (ORD(ROW(u, D)) = count - 1) and (ROW(v, D) = inf) then
          ROW(v, D) := BITS(count, r)
end;

// prove: --entry PREDECESSORS --vertices 5
