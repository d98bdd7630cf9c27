// Wrong: one sweep misses a path that turns back to a lower vertex.
{$graph adjacency} {$result R reachability}
procedure REACH(T: table; n: integer; var R: table);
var Seen: slice; i, j: integer;
begin
  for i := 1 to n do
  begin
    MASK(Seen, i..i); Seen := Seen or COL(i, T);
    for j := 1 to n do
      if Seen(j) = '1' then Seen := Seen or COL(j, T);
    COL(i, R) := Seen
  end
end;
