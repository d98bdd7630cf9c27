// An order of the vertices in which every arc leads forward.
//
// Needs:  a graph with no cycle; otherwise it names one. Weights are ignored.
// Source: depth-first search, as in R. Tarjan, "Edge-disjoint spanning trees and depth-first
//         search", 1976, here against the arcs.
// Cost:   O(n): at most 20n + 2 microsteps, on n PEs.

{$graph adjacency} {$code Order, Cycle vertex} {$rows Order count}
{$fail Cycle there is no such order, since these vertices form a cycle}
{$sample --graph ../samples/dressing.txt}

uses arithmetic;

// A vertex is placed once all that must come before it are. Vertices that are in order stay so.
procedure TOPOSORT(T: table; n: integer; var Order, Cycle: table; var count: integer);
var
  Path: table;     // vertices that wait, each for the next
  U: slice;        // the vertices that are not yet placed
  Waiting: slice;  // those that have joined the path
  Needed: slice;
  h, k, first, depth: integer;
begin
  h := BITLENGTH(n);
  MASK(U, 1..n); CLR(Waiting);
  depth := 0; count := 0;
  while count < n do
  begin
    if depth = 0 then first := FND(U)
    else
    begin
      k := ORD(ROW(depth, Path));
      Needed := U and CONVERT(ROW(k, T));
      first := FND(Needed)
    end;
    if first = 0 then
    begin
      count := count + 1; ROW(count, Order) := BITS(k, h);
      U(k) := '0'; depth := depth - 1
    end
    else if Waiting(first) = '0' then
    begin
      Waiting(first) := '1';
      depth := depth + 1; ROW(depth, Path) := BITS(first, h)
    end
    else
      for k := 1 to depth do
      begin
        ROW(k, Cycle) := ROW(depth + 1 - k, Path);
        if ORD(ROW(k, Cycle)) = first then exit
      end
  end
end;

// test:
// expect Order = [shirt, tie, trousers, belt, jacket, socks, shoes]
// expect microsteps <= 20*n + 2
// test: --graph ../samples/islands.txt
// expect error: these vertices form a cycle: chapel, mill, quay

// prove: --vertices 5 --bound '20*n + 2'
