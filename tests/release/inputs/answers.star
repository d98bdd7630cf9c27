// The directives that name an answer, and the expectations about one.
{$graph adjacency} {$result Hops values} {$result Before predecessors}
{$sample --graph tasks.txt --source b}

procedure Near(T: table; n, s, r: integer; inf: word; var Hops, Before: table);
var All: slice;
begin
  SET(All); WCOPY(inf, All, Hops);
  WMERGE(BITS(1, r), COL(s, T), Hops); ROW(s, Hops) := BITS(0, r);
  WCOPY(BITS(s, 8), COL(s, T), Before)
end;

// test: --target d
// expect values = - 0 1 1 -
// expect predecessors = - - b b -
// expect path = b d
// expect length = 1
// test: --graph square.txt --graph-format arcs --source all
// expect values = 0 1 -; - 0 1; 1 - 0
