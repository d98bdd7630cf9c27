// Wrong: it goes on by the lightest arc, and not to the nearest vertex.
procedure PATHS(T: table; n, s, r: integer; inf: word; var D: table);
var Arcs, Offers: table; Open, X, Z: slice; k: integer;
begin
  MASK(Open, 1..n); Open(s) := '0';
  WCOPY(inf, Open, D);
  k := s;
  while SOME(Open) do
  begin
    TCOPY1(T, k, r, Arcs);
    LESS(Arcs, Open, inf, X);
    ADDC(Arcs, X, ROW(k, D), Offers);
    SETMIN(Offers, D, X, Z);
    TMERGE(Offers, Z, D);
    MIN(Arcs, Open, X);
    k := FND(X);
    Open(k) := '0'
  end
end;
