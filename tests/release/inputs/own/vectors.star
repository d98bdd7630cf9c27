function DOT(k: integer): integer;
begin DOT := 64 * k end;
