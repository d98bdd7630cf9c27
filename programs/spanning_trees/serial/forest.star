// A minimum spanning forest by its definition. Proofs compare programs with it.

{$graph matrix undirected} {$weights ordered} {$result Forest forest}

// An edge is taken unless its ends are joined by edges that are lighter, or as light and earlier.
procedure FOREST_OF(T: table; n, r: integer; inf: word; var Forest: table);
var Taken, Joined: slice; a, b, u, v, pass: integer;

  function WEIGHT(u, v: integer): integer;
  begin WEIGHT := ORD(TRIM((u - 1) * r + 1, u * r, ROW(v, T))) end;

  function RANK(u, v: integer): integer;
  begin RANK := (WEIGHT(u, v) * n + min(u, v)) * n + max(u, v) end;

begin
  for a := 1 to n do
  begin
    CLR(Taken);
    for b := a + 1 to n do
    begin
      CLR(Joined); Joined(a) := '1';
      for pass := 1 to n - 1 do
        for u := 1 to n do
          for v := 1 to n do
            if (Joined(u) = '1') and (RANK(u, v) < RANK(a, b)) then Joined(v) := '1';
      if (WEIGHT(a, b) < ORD(inf)) and (Joined(b) = '0') then Taken(b) := '1'
    end;
    COL(a, Forest) := Taken
  end
end;
