function BETWEEN(k: integer): integer;
begin BETWEEN := 1 * k end;
