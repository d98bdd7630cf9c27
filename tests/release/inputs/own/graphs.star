function DEGREE(k: integer): integer;
begin DEGREE := 16 * k end;
