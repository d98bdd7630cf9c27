// What dynamic_forest must leave: the edges as they were updated, and a minimum forest of them.

{$graph arcs undirected changing} {$weights ordered}
{$code tail, head vertex} {$code length weight} {$pes m + n + size(tail)}

uses dynamic_forest;

procedure FRESH_FOREST(var LEFT, RIGHT, WEIGHT: table; tail, head, length: array of integer;
                       n, m, r: integer; inf: word);
var
  Edge, Taken: array[1..n * n] of integer;  // each pair's weight, in the graph and in the forest
  Heaviest: array[1..n * n] of integer;     // the heaviest edge on the forest's path between them
  Forest: slice;
  i, u, v, w, trees: integer;

  function PAIR(u, v: integer): integer;
  begin PAIR := (min(u, v) - 1) * n + max(u, v) end;

  function ENDS(i: integer): integer;
  begin ENDS := PAIR(ORD(ROW(i, LEFT)), ORD(ROW(i, RIGHT))) end;

begin
  for i := 1 to n * n do begin Edge[i] := ORD(inf); Taken[i] := ORD(inf) end;
  for i := 1 to m do Edge[ENDS(i)] := ORD(ROW(i, WEIGHT));
  for i := 1 to high(tail) do
  begin
    assume((length[i] < ORD(inf)) or (Edge[PAIR(tail[i], head[i])] < ORD(inf)), 'no such edge');
    if tail[i] <> head[i] then Edge[PAIR(tail[i], head[i])] := length[i]
  end;

  DYNAMIC_FOREST(LEFT, RIGHT, WEIGHT, tail, head, length, n, m, r, inf, Forest);
  for i := 1 to SIZE(Forest) do
    if Forest(i) = '1' then
    begin
      assert(ORD(ROW(i, WEIGHT)) = Edge[ENDS(i)], 'the graph has no such edge');
      Taken[ENDS(i)] := Edge[ENDS(i)]
    end;

  Heaviest := Taken;
  for w := 1 to n do
    for u := 1 to n do
      for v := u + 1 to n do
        Heaviest[PAIR(u, v)] :=
          min(Heaviest[PAIR(u, v)], max(Heaviest[PAIR(u, w)], Heaviest[PAIR(w, v)]));
  for i := 1 to n * n do assert(Heaviest[i] <= Edge[i], 'an edge would make a better forest');
  trees := 0;
  for v := 1 to n do
  begin
    w := v;
    for u := 1 to v - 1 do
      if Heaviest[PAIR(u, v)] < ORD(inf) then w := u;
    if w = v then trees := trees + 1
  end;
  assert(NUMB(Forest) = n - trees, 'it has a cycle')
end;

// prove: --vertices 3 --rows 2
