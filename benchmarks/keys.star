// Two searches of one column of keys, for benchmarks.tall.

{$code wanted like Key}

// How many rows hold the wanted key.
procedure COUNT(Key: table; wanted: word; var count: integer);
var All: slice(Key); Z: slice;
begin
  SET(All);
  MATCH(Key, All, wanted, Z);
  count := NUMB(Z)
end;

// The ten greatest keys, from the greatest down.
procedure GREATEST(Key: table; var Keys: array[1..10] of integer);
var Left: slice(Key); Z: slice; i, row: integer;
begin
  SET(Left);
  for i := 1 to 10 do
  begin
    MAX(Key, Left, Z);
    row := FND(Z);
    Keys[i] := ORD(ROW(row, Key));
    Left(row) := '0'
  end
end;
