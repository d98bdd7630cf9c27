// A call of Outer changes its own n, so Again has no effect on the n that it can see.
// test: --set depth=2
// expect total = 3
function Outer(depth: integer): integer;
var n: integer;
  procedure Count;
  begin
    n := n + 1
  end;

  function Again: integer;
  begin
    if depth > 0 then Again := Outer(depth - 1)
  end;
begin
  Count;
  assert(Again <= 2);
  Outer := Again + n
end;

procedure Main(depth: integer; var total: integer);
begin
  total := Outer(depth)
end;
