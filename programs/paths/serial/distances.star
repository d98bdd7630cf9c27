// Shortest distances on integers, by trying every arc n - 1 times. Proofs compare programs with it.

{$weights signed}

function SIGNED_ORD(w: word): integer;
begin SIGNED_ORD := ORD(w) - SHL(ORD(w(1)), SIZE(w)) end;

// Field j of D gets the distances from s.
procedure FILL(T: table; n, s, r, j: integer; inf: word; var D: table);
var Best: array[1..n] of integer; arc, whole: word; pass, u, v: integer;
begin
  for v := 1 to n do Best[v] := ORD(inf);
  Best[s] := 0;
  for pass := 1 to n - 1 do
    for u := 1 to n do
      for v := 1 to n do
      begin
        arc := TRIM((u - 1) * r + 1, u * r, ROW(v, T));
        if (u <> v) and (arc <> inf) and (Best[u] < ORD(inf)) then
          Best[v] := min(Best[v], Best[u] + SIGNED_ORD(arc))
      end;
  RESIZE(D, j * r);
  for v := 1 to n do
  begin
    whole := ROW(v, D);
    REP((j - 1) * r + 1, j * r, BITS(Best[v] and (SHL(1, r) - 1), r), whole);
    ROW(v, D) := whole
  end
end;

procedure ALL_PAIRS(T: table; n, r: integer; inf: word; var D: table);
var s: integer;
begin
  for s := 1 to n do FILL(T, n, s, r, s, inf, D)
end;

procedure DISTANCES(T: table; n, s, r: integer; inf: word; var D: table);
begin
  FILL(T, n, s, r, 1, inf, D)
end;
