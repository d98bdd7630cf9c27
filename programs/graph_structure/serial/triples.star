// Triangles, by trying every three vertices. Proofs compare triangles with it.

{$graph adjacency undirected}

procedure TRIPLES(T: table; n: integer; var count: integer);
var a, b, c: integer;
begin
  count := 0;
  for a := 1 to n do
    for b := a + 1 to n do
      for c := b + 1 to n do count := count + ORD(COL(a, T)(b) and COL(b, T)(c) and COL(a, T)(c))
end;
