// Which vertices reach which, by following every arc n - 1 times. Proofs compare warshall with it.

{$graph adjacency} {$result C reachability}

procedure REACH(T: table; n: integer; var C: table);
var Seen: slice; pass, s, u, v: integer;
begin
  for s := 1 to n do
  begin
    CLR(Seen); Seen(s) := '1';
    for pass := 1 to n - 1 do
      for u := 1 to n do
        for v := 1 to n do
          if (Seen(u) = '1') and (COL(u, T)(v) = '1') then Seen(v) := '1';
    COL(s, C) := Seen
  end
end;
