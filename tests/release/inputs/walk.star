{$result Far values} {$sample --graph roads.txt}

procedure GREEDY(T: table; n, s, r: integer; inf, one: word; var Far: table);
var Arcs: table; Unseen, X: slice; k: integer; total: word;
begin
  MASK(Unseen, 1..n);
  WCOPY(inf, Unseen, Far);
  k := s; total := one;
  while k > 0 do
  begin
    Unseen(k) := '0'; ROW(k, Far) := total;
    TCOPY1(T, k, r, Arcs);
    LESS(Arcs, Unseen, inf, X);
    MIN(Arcs, X, X);
    k := FND(X);
    if k > 0 then total := ADD(total, ROW(k, Arcs))
  end
end;

// test:
// expect values = 0 2.5 3.5 7.5 9 -
// expect microsteps <= 30*r*n + s
// test: --graph tasks.txt --source b --target e --undirected --max-memory 1G
// expect pes = 5
