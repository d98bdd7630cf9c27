// The connected components of a graph whose arcs are taken as edges.
//
// Needs:  nothing. Weights are ignored.
// Source: a search from each vertex that is in no component yet.
// Cost:   O(n + c log n) for c components: at most 6n + (4 log2(n + 1) + 7)c + 2 microsteps, on
//         n PEs.

{$graph adjacency undirected} {$code Component unsigned}
{$sample --graph ../samples/islands.txt}

uses arithmetic;

// The components are numbered from 1, in the order of their first vertices.
procedure COMPONENTS(T: table; n: integer; var count: integer; var Component: table);
var
  U: slice;  // the vertices that are not yet found
  Before, Open, Found: slice;
  k: integer;
begin
  MASK(U, 1..n);
  count := 0;
  while SOME(U) do
  begin
    count := count + 1;
    Before := U; CLR(Open);
    k := STEP(U);
    repeat
      Found := U and COL(k, T);
      U := U xor Found; Open := Open or Found;
      k := STEP(Open)
    until k = 0;
    WMERGE(BITS(count, BITLENGTH(n)), Before xor U, Component)
  end
end;

// test:
// expect count = 3
// expect Component = [1, 1, 1, 1, 2, 2, 3, 3, 3]
// expect microsteps <= 6*n + (4*log2(n + 1) + 7)*3 + 2

// prove: --vertices 6 --against serial/labels --bound '6*n + (4*log2(n + 1) + 7)*count + 2'
