{$code Heads vertex} {$code root vertex} {$rows Heads Out}
procedure Leaving(LEFT, RIGHT: table; m, root: integer; var Heads: table; var Out: slice);
var i: integer;
begin
  CLR(Out); Heads := RIGHT;
  for i := 1 to m do
    if ROW(i, LEFT) = ROW(root, RIGHT) then Out(i) := '1'
end;
