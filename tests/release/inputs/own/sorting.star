function SORT(k: integer): integer;
begin SORT := 2 * k end;
