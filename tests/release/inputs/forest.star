// Takes the first two edges for a forest.
{$graph arcs undirected} {$weights ordered} {$algebra min max} {$result Chosen forest}

procedure FirstTwo(LEFT, RIGHT, WEIGHT: table; m: integer; var Chosen: slice; var count: integer);
begin MASK(Chosen, 1..2); count := m end;

// test: --graph tasks.txt
// expect edges = a b 3; a c 2
// expect weight = 5
// expect count = 6
