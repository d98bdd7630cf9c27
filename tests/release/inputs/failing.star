procedure Wrong(var k: integer);
begin k := 1 end;

// test:
// expect k = 2
