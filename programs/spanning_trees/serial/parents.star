// The lightest arborescence, by trying every choice of parents. Proofs compare branching with it.

{$weights ordered} {$result Tree branching}

// Of the trees that grow from s, it takes one with the most arcs, and of those a lightest.
procedure PARENTS(T: table; n, s, r: integer; inf: word; var Tree: table);
var
  Parent: array[1..n] of integer;  // A vertex that is its own parent has none.
  Column: slice;
  arcs, weight, most, least: integer;

  function ARC(u, v: integer): integer;
  begin ARC := ORD(TRIM((u - 1) * r + 1, u * r, ROW(v, T))) end;

  function ROOT(v: integer): integer;
  var steps: integer;
  begin
    for steps := 1 to n do v := Parent[v];
    if Parent[v] = v then ROOT := v else ROOT := 0
  end;

  procedure JUDGE;
  var v: integer;
  begin
    arcs := 0; weight := 0;
    for v := 1 to n do
      if Parent[v] <> v then
      begin
        if (ROOT(v) <> s) or (ARC(Parent[v], v) = ORD(inf)) then exit;
        arcs := arcs + 1; weight := weight + ARC(Parent[v], v)
      end;
    if (arcs < most) or ((arcs = most) and (weight >= least)) then exit;
    most := arcs; least := weight;
    for v := 1 to n do
    begin
      CLR(Column); Column(Parent[v]) := '1'; Column(v) := '0';
      COL(v, Tree) := Column
    end
  end;

  procedure CHOOSE(v: integer);
  var u: integer;
  begin
    for u := 1 to n do
    begin
      Parent[v] := u;
      if v = n then JUDGE else CHOOSE(v + 1)
    end
  end;

begin
  RESIZE(Tree, n); most := 0; least := 0;
  CHOOSE(1)
end;
