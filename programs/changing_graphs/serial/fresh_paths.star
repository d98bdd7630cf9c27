// Distances that are worked out afresh after all the updates. Proofs compare dynamic_paths with it.

{$graph matrix changing} {$code tail, head vertex} {$code length weight}

uses dijkstra;

procedure FRESH_PATHS(var T: table; tail, head, length: array of integer; s, r: integer;
                      inf: word; var D: table);
var into: word; i, first: integer;
begin
  for i := 1 to high(tail) do
  begin
    into := ROW(head[i], T); first := (tail[i] - 1) * r + 1;
    assume((length[i] <> ORD(inf)) or (TRIM(first, first + r - 1, into) <> inf), 'no such arc');
    if tail[i] <> head[i] then REP(first, first + r - 1, BITS(length[i], r), into);
    ROW(head[i], T) := into
  end;
  DIJKSTRA(T, s, r, inf, D)
end;
