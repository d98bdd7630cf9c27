{$graph matrix} {$weights none} {$result Arcs all-pairs}

procedure Show(T: table; r: integer; inf, one: word; var Arcs: table; var ends: table);
begin Arcs := T; ROW(1, ends) := inf; ROW(2, ends) := one end;
