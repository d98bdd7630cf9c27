// A program's own name hides assume.
procedure Assume(var k: integer);
begin k := k + 1 end;

procedure Main(var k: integer);
begin assume(k) end;

// test: --set k=1
// expect k = 2
