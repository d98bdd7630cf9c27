// A closure worked out afresh after all the updates. Proofs compare dynamic_closure with it.

{$graph matrix changing} {$weights none} {$result C reachability}
{$code tail, head vertex} {$code length weight}

uses warshall;

procedure FRESH_CLOSURE(var T: table; tail, head, length: array of integer; inf: integer;
                        var C: table);
var Heads: slice; i: integer;
begin
  for i := 1 to high(tail) do
  begin
    Heads := COL(tail[i], T);
    assume((length[i] <> inf) or (Heads(head[i]) = '1'), 'no such arc');
    if (length[i] = inf) and (tail[i] <> head[i]) then Heads(head[i]) := '0'
    else Heads(head[i]) := '1';
    COL(tail[i], T) := Heads
  end;
  WARSHALL(T, SIZE(T), C)
end;
