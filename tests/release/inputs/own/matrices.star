function TRANSPOSE(k: integer): integer;
begin TRANSPOSE := 128 * k end;
