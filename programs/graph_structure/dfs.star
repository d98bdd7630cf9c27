// The vertices in the order of a depth-first search from one of them.
//
// Needs:  nothing. Weights are ignored, and of a vertex's arcs the earlier is taken first.
// Source: R. Tarjan, "Depth-first search and linear graph algorithms", 1972. The STAR group's CUDA
//         library has such a search; this design is our own.
// Cost:   O(n log n): at most (12 log2(n + 1) + 12)n microsteps, on a PE for each arc.

{$graph arcs} {$code Order vertex} {$rows Order count}
{$sample --graph ../samples/ten_vertices.gr}

// Order lists the `count` vertices that s reaches.
procedure DFS(LEFT, RIGHT: table; m, s: integer; var Order: table; var count: integer);
var
  Path: table;  // the vertices from s to the present one
  U: slice;     // the arcs whose heads are not yet visited
  X: slice;
  vertex: word;
  depth, i: integer;
begin
  MASK(U, 1..m);
  vertex := BITS(s, SIZE(LEFT));
  count := 0; depth := 0;
  repeat
    count := count + 1; ROW(count, Order) := vertex;
    depth := depth + 1; ROW(depth, Path) := vertex;
    MATCH(RIGHT, U, vertex, X); U := U xor X;
    repeat
      MATCH(LEFT, U, ROW(depth, Path), X);
      i := FND(X);
      if i > 0 then vertex := ROW(i, RIGHT) else depth := depth - 1
    until (i > 0) or (depth = 0)
  until depth = 0
end;

// test:
// expect Order = [1, 5, 4, 3, 7, 9, 2, 8, 10, 6]
// expect microsteps <= (12*log2(n + 1) + 12)*n
// test: --source 7
// expect Order = [7]

// prove: --vertices 3 --against serial/preorder --bound '(12*log2(n + 1) + 12)*n'
