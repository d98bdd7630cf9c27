// CONVERT of a slice fits a declared word, on a machine with more PEs than the word has bits.

procedure Main(G: table; spill: boolean; var w: word(G); var whole: word; var same: boolean);
var X: slice(G); Y: slice;
begin
  X := COL(1, G);
  w := CONVERT(X); whole := CONVERT(X);
  same := CONVERT(X) = w;
  w := w xor ROW(1, G);
  w := w or CONVERT(X);
  if spill then begin Y := not X; w := CONVERT(Y) end
end;

// test: --set G=011,100,100 --set spill=false --pes 70
// expect w = 011
// expect same = true
// expect microsteps = 10
// test: --set G=011,100,100 --set spill=false --pes 5
// expect whole = 01100
// test: --set G=011,100,100 --set spill=true --pes 5
// expect error: this word is declared with 3 bits, and cannot hold 5
