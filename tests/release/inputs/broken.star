procedure Broken(var k: integer);
begin k := end;
