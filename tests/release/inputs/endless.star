procedure Endless(var k: integer);
begin while true do k := 1 end;

// test:
// expect k = 1
