// The programs on pictures, a pixel at a time. Proofs compare them with these.

procedure EDGES(Picture: table; width, height: integer; var Gradient: table);
var x, y, d, gx, gy: integer;

  function PIXEL(x, y: integer): integer;
  begin
    PIXEL := ORD(ROW((min(max(y, 1), height) - 1) * width + min(max(x, 1), width), Picture))
  end;

begin
  for y := 1 to height do
    for x := 1 to width do
    begin
      gx := 0; gy := 0;
      for d := -1 to 1 do
      begin
        gx := gx + (2 - abs(d)) * (PIXEL(x + 1, y + d) - PIXEL(x - 1, y + d));
        gy := gy + (2 - abs(d)) * (PIXEL(x + d, y + 1) - PIXEL(x + d, y - 1))
      end;
      ROW((y - 1) * width + x, Gradient) := BITS(abs(gx) + abs(gy), SIZE(Picture) + 3)
    end
end;

procedure LIFE(Board: table; width, generations: integer; var Final: table);
var Alive, Before: slice; height, age, i, x, y, u, v, around: integer;
begin
  height := SIZE(Alive) div width;
  assume(height * width = SIZE(Alive), 'the board is a rectangle');
  for i := 1 to SIZE(Alive) do
    if ORD(ROW(i, Board)) > 0 then Alive(i) := '1';
  for age := 1 to generations do
  begin
    Before := Alive;
    for i := 1 to SIZE(Alive) do
    begin
      x := (i - 1) mod width; y := (i - 1) div width;
      around := -ORD(Before(i));
      for v := max(y - 1, 0) to min(y + 1, height - 1) do
        for u := max(x - 1, 0) to min(x + 1, width - 1) do
          around := around + ORD(Before(v * width + u + 1));
      if around = 3 then Alive(i) := '1' else if around <> 2 then Alive(i) := '0'
    end
  end;
  COL(1, Final) := Alive
end;
