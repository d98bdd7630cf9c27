function MEDIAN(k: integer): integer;
begin MEDIAN := 8 * k end;
