// Conway's game of Life, on every cell at once.
//
// Needs:  an image, in which a pixel that is not black is alive. All is dead beyond its borders.
// Source: M. Gardner, "The fantastic combinations of John Conway's new solitaire game", 1970.
// Cost:   O(1) a generation: at most 45 generations + 2k + 3 log2(n) + 8 microsteps, on a PE for
//         each of n pixels of k bits.

{$code Board, Final image}
{$sample --set Board=01000,00100,11100,00000,00000 --set generations=4}

uses tables;

// X moved down by i rows, or up if i is negative.
function MOVED(X: slice; i: integer): slice;
begin
  if i < 0 then SHIFT(X, up, -i) else SHIFT(X, down, i);
  MOVED := X
end;

// Counts the ones in three slices: Ones + 2 Twos.
procedure COUNT(A, B, C: slice; var Ones, Twos: slice);
var Differs: slice;
begin
  Differs := A xor B;
  Ones := Differs xor C;
  Twos := B xor (Differs and (B xor C))
end;

procedure LIFE(Board: table; width, generations: integer; var Final: table);
var
  Cells: slice(Board);
  Inner: slice;  // the cells that have another on their left
  Alive, Ones, Twos, Units, Carry, Pairs, Fours: slice;
  i: integer;
begin
  assert(generations >= 0, 'generations cannot be negative');
  SET(Cells);
  STRIDE(width, Inner); Inner := Cells and not Inner;
  CLR(Alive);
  for i := 1 to SIZE(Board) do Alive := Alive or COL(i, Board);
  for i := 1 to generations do
  begin
    COUNT(Alive, MOVED(Alive, 1) and Inner, MOVED(Alive and Inner, -1), Ones, Twos);
    // The nine cells around and at each one hold Units + 2 Carry + 2 Pairs + 4 Fours.
    COUNT(Ones, MOVED(Ones, width), MOVED(Ones, -width), Units, Carry);
    COUNT(Twos, MOVED(Twos, width), MOVED(Twos, -width), Pairs, Fours);
    // It lives if they are three, or four with itself.
    Alive := (Cells and Units and (Carry xor Pairs) and not Fours)
             or (Alive and not (Units or (Carry xor Pairs)) and (Carry xor Fours))
  end;
  COL(1, Final) := Alive
end;

// test:
// expect Final = [[0,0,0,0,0], [0,0,1,0,0], [0,0,0,1,0], [0,1,1,1,0], [0,0,0,0,0]]
// expect microsteps <= 45*generations + 2*size(Board) + 3*log2(p) + 8
// test: --set Board=000,111,000 --set generations=1
// expect Final = [[0,1,0], [0,1,0], [0,1,0]]

// prove: --rows 16 --bits 1 --set width=4 --set generations=2 --against serial/plain:LIFE --bound '45*generations + 2*k + 3*log2(n) + 8'
