{$pes size(A) + 2}
uses sort;

function Clamped(i, least, most: integer): integer;
begin
  Clamped := least;
  if i < least then exit;
  Clamped := min(i, most)
end;

procedure Forms(A: array of integer; T: table; var k: integer; var Sorted: table; var Z: slice);
var i: integer;
begin
  k := 0;
  for i := low(A) to high(A) do k := max(k, Clamped(A[i], 0, 10));
  SORT(T, Sorted); SET(Z)
end;
