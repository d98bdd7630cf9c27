// What toposort must give: an order in which every arc leads forward, or else a cycle.

{$graph adjacency}

uses toposort;

procedure ORDER_OR_CYCLE(T: table; n: integer);
var Order, Cycle: table; count, i, j: integer;

  function ARC(Vertices: table; i, j: integer): boolean;
  begin ARC := COL(ORD(ROW(i, Vertices)), T)(ORD(ROW(j, Vertices))) = '1' end;

begin
  TOPOSORT(T, n, Order, Cycle, count);
  if SIZE(Cycle) = 0 then
  begin
    assert(count = n);
    for i := 1 to n do
      for j := 1 to i - 1 do assert((ROW(i, Order) <> ROW(j, Order)) and not ARC(Order, i, j))
  end
  else
  begin
    assert(ORD(ROW(1, Cycle)) > 0);
    for i := 1 to n do
      if (i < n) and (ORD(ROW(i + 1, Cycle)) > 0) then assert(ARC(Cycle, i, i + 1))
      else if ORD(ROW(i, Cycle)) > 0 then assert(ARC(Cycle, i, 1))
  end
end;

// prove: --vertices 5
