// With a graph, names that a layout may come to offer are still the program's own.
{$graph arcs}

procedure Offered(LEFT, RIGHT, WEIGHT: table; h, width: integer; code: word; live: slice; Cost: table;
                  var k: integer; var X: slice; var w: word; var F: table);
begin k := h + width; X := live; w := code; F := Cost end;

procedure Outputs(LEFT, RIGHT, WEIGHT: table; var code, Cost: table; var live: slice; var h: integer);
begin live(2) := '1'; COL(1, code) := live; h := h + SIZE(Cost) end;
