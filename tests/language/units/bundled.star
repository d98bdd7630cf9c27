// A bundled program is a unit too.

uses dijkstra;

procedure Farthest(T: table; s, r: integer; inf: word; var far: integer);
var D: table; X: slice(T); Z: slice;
begin
  DIJKSTRA(T, s, r, inf, D);
  SET(X); MAX(D, X, Z); far := FND(Z)
end;

// test: --set T=1111,0111 --set s=1 --set r=2 --set inf=11
// expect far = 2
