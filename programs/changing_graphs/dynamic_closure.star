// Which vertices reach which, kept up while arcs come and go.
//
// Needs:  nothing. An update with any weight adds an arc, and one with inf removes it.
// Source: G. F. Italiano, "Amortized efficiency of a path retrieval data structure", 1986. It was
//         put on this machine by A. S. Nepomniaschaya, Problemy Programuvannya 2008, no. 2-3, and
//         doi 10.1007/978-3-540-73940-1_44; this design is our own, and takes cycles too.
// Cost:   O(a) to add an arc and O(an) to remove one, where a vertices reach its tail: at most
//         5a + 16 and (8n + 5)a + 16 microsteps, on n PEs. The start is a removal with a = n.

{$graph matrix changing} {$weights none} {$result C reachability}
{$code tail, head vertex} {$code length weight}
{$sample --graph ../samples/ten_vertices.gr --data ../samples/updates.csv}

// Works out column i of C again. The columns that are not Stale are right, and shorten the search.
procedure REBUILD(T: table; i: integer; var Stale: slice; var C: table);
var Seen, Open, X: slice; k: integer;
begin
  MASK(Seen, i..i); CLR(Open);
  k := i;
  repeat
    if Stale(k) = '1' then begin X := COL(k, T) and not Seen; Open := Open or X end
    else begin X := COL(k, C); Open := Open and not X end;
    Seen := Seen or X;
    k := STEP(Open)
  until k = 0;
  COL(i, C) := Seen; Stale(i) := '0'
end;

// Column i of T marks the heads of i's arcs, and that of C the vertices that i reaches.
procedure START_CLOSURE(T: table; var C: table);
var Stale: slice; i: integer;
begin
  SET(Stale);
  for i := 1 to SIZE(T) do REBUILD(T, i, Stale, C)
end;

// Adds the arc from u to v, or removes it.
procedure UPDATE_CLOSURE(u, v: integer; present: boolean; var T, C: table);
var Ancestors, X: slice; i: integer;
begin
  if u = v then exit;
  X := COL(u, T);
  if present then X(v) := '1' else X(v) := '0';
  COL(u, T) := X;
  Ancestors := CONVERT(ROW(u, C));
  if present then
  begin
    Ancestors := Ancestors and not CONVERT(ROW(v, C));
    X := COL(v, C);
    while SOME(Ancestors) do
    begin
      i := STEP(Ancestors); COL(i, C) := COL(i, C) or X
    end
  end
  else
  begin
    REBUILD(T, u, Ancestors, C);
    if COL(u, C)(v) = '1' then exit;  // by another way, so no vertex has lost anything
    i := FND(Ancestors);
    while i > 0 do
    begin
      REBUILD(T, i, Ancestors, C); i := FND(Ancestors)
    end
  end
end;

procedure DYNAMIC_CLOSURE(var T: table; tail, head, length: array of integer; inf: integer;
                          var C: table);
var i: integer;
begin
  assert((high(head) = high(tail)) and (high(length) = high(tail)),
         'each update needs a tail, a head and a length');
  START_CLOSURE(T, C);
  for i := 1 to high(tail) do
  begin
    assert((length[i] <> inf) or (COL(tail[i], T)(head[i]) = '1'),
           'update ', i, ' removes an arc that is not there');
    UPDATE_CLOSURE(tail[i], head[i], length[i] <> inf, T, C)
  end
end;

// test: --source 6
// expect values = false false false false true true true true false false
// expect microsteps <= 2*((8*n + 5)*n + 16) + 3*(5*n + 16)
// test: --source 1 --target 7
// expect path = 1 3 7

// prove: --vertices 3 --rows 2 --against serial/fresh_closure --bound '((8*n + 5)*n + 16)*(size(tail) + 1)'
