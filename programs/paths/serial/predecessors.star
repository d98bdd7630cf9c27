// The predecessors that squaring gives lead back to the source, by the arcs of a shortest path.

uses distances, fields, squaring;

procedure PREDECESSORS(T: table; n, r: integer; inf: word);
var D, P: table; s, u, v, steps: integer;

  function LENGTH(Lengths: table; tail, head: integer): integer;
  begin LENGTH := SIGNED_ORD(FIELD(ROW(head, Lengths), tail, r)) end;

  function BEFORE(v: integer): integer;
  begin BEFORE := ORD(FIELD(ROW(v, P), s, SIZE(P) div n)) end;

begin
  SQUARING(T, n, r, inf, D, P);
  for s := 1 to n do
    for v := 1 to n do
    begin
      u := BEFORE(v);
      if (v = s) or (LENGTH(D, s, v) = ORD(inf)) then assert(u = 0)
      else
      begin
        assert(LENGTH(T, u, v) < ORD(inf), 'there is no such arc');
        assert(LENGTH(D, s, u) + LENGTH(T, u, v) = LENGTH(D, s, v), 'it is on no shortest path');
        for steps := 3 to n do
          if u <> s then u := BEFORE(u);
        assert(u = s, 'they run in a circle')
      end
    end
end;

// prove: --vertices 3 --weights -1..2
