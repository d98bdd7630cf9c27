// Components, by passing the least vertex along the edges. Proofs compare components with it.

{$graph adjacency undirected}

procedure LABELS(T: table; n: integer; var count: integer; var Component: table);
var First: array[1..n] of integer; h, pass, u, v: integer;
begin
  for v := 1 to n do First[v] := v;
  for pass := 1 to n - 1 do
    for u := 1 to n do
      for v := 1 to n do
        if COL(u, T)(v) = '1' then First[v] := min(First[v], First[u]);
  h := 1;
  while SHR(n, h) > 0 do h := h + 1;
  count := 0;
  for v := 1 to n do
    if First[v] = v then begin count := count + 1; ROW(v, Component) := BITS(count, h) end
    else ROW(v, Component) := ROW(First[v], Component)
end;
