// A unit whose names must not clash with any that the library gains.
procedure MULV(var k: integer); begin k := 3 * k end;
procedure DIVC(var k: integer); begin k := k div 2 end;
procedure COUNT(var k: integer); begin k := k + 1 end;
procedure exit(var k: integer); begin k := -k end;
