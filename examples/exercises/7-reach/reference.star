// A model answer, in at most 7nn + 5n microsteps.
{$graph adjacency} {$result R reachability}
procedure REACH(T: table; n: integer; var R: table);
var Seen, Open: slice; i, j: integer;
begin
  for i := 1 to n do
  begin
    MASK(Seen, i..i); Open := Seen;
    j := STEP(Open);
    while j > 0 do
    begin
      Open := Open or (COL(j, T) and not Seen);
      Seen := Seen or Open;
      j := STEP(Open)
    end;
    COL(i, R) := Seen
  end
end;
