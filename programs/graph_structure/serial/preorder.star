// A depth-first search by recursion, on a matrix. Proofs compare dfs with it.
//
// A proof lists arcs in the order of their heads, so the earlier arc leads to the lesser vertex.

{$graph adjacency}

procedure PREORDER(T: table; n, s: integer; var Order: table; var count: integer);
var Seen: slice; h, v: integer;

  procedure VISIT(u: integer);
  var v: integer;
  begin
    Seen(u) := '1';
    count := count + 1; ROW(count, Order) := BITS(u, h);
    for v := 1 to n do
      if (Seen(v) = '0') and (COL(u, T)(v) = '1') then VISIT(v)
  end;

begin
  h := 1;
  while SHR(n, h) > 0 do h := h + 1;
  CLR(Seen); count := 0;
  for v := 1 to n do
    if v = s then VISIT(v)
end;
