function BLUR(k: integer): integer;
begin BLUR := 32 * k end;
