function UNION(k: integer): integer;
begin UNION := 256 * k end;
