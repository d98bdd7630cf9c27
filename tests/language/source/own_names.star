// A program's own names hide min, max, low, high and exit, in whatever case they are written.

function Max(i, j: integer): integer;
begin max := i + j end;

procedure EXIT(var k: integer);
begin k := k + 1 end;

procedure Main(T: table; var LOW: integer; var High: slice);
var All: slice(T);
begin
  low := max(3, 4); exit(low);
  SET(All); min(T, All, high)
end;

// test: --set T=11,01,10
// expect LOW = 8
// expect High = 010
