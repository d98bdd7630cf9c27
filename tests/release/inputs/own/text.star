function FIND(k: integer): integer;
begin FIND := 4 * k end;
