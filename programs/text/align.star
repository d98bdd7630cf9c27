// The score of the best local alignment of two texts, by Smith and Waterman's method.
//
// Needs:  nothing. A match scores +2, and a mismatch or a gap -1.
// Source: T. F. Smith and M. S. Waterman, "Identification of common molecular subsequences", 1981.
// Cost:   O(k + h) for each of the a + b anti-diagonals, where the texts have a and b characters
//         of k bits, and a score has h = log2(2 min(a, b) + 2): at most (7k + 51h + 30)(a + b)
//         microsteps, on a PE for each character.

{$code A, B text}
{$sample --set A=GGTTGACTA --set B=TGTTACGG}

uses arithmetic, tables, vectors;

// B passes down beside A, a row at a time. Where its character j lies in row i, that row works out
// the best score of an alignment that ends at those two characters.
procedure ALIGN(A, B: table; var score: integer);
var
  Passing: table;
  Here, Above, Corner: table;  // the scores at (i, j), (i - 1, j) and (i - 1, j - 1)
  Paired, Gapped, Best: table;
  InA: slice(A);
  InB: slice(B);
  Beside, Z: slice;
  a, b, h, diagonal: integer;
begin
  SET(InA); a := NUMB(InA);
  SET(InB); b := NUMB(InB);
  score := 0;
  if min(a, b) = 0 then exit;
  h := BITLENGTH(2 * min(a, b) + 1);
  RESIZE(Passing, SIZE(B)); RESIZE(Here, h); RESIZE(Above, h);
  for diagonal := 1 to a + b - 1 do
  begin
    TSHIFT(Passing, 1, Passing);
    if diagonal <= b then ROW(1, Passing) := ROW(diagonal, B);
    MASK(Beside, max(1, diagonal - b + 1)..min(a, diagonal));
    Corner := Above; TSHIFT(Here, 1, Above);
    // Every move loses 1, and a match gains 3 before that.
    HIT(A, Passing, Beside, Z);
    ADDC1(Corner, Z, BITS(3, h), Paired);
    MAXV(Here, Above, Beside, Gapped);
    MAXV(Paired, Gapped, Beside, Best);
    SATURATED_SUBTC(Best, Beside, BITS(1, h), Here);
    MAX(Here, Beside, Z);
    score := max(score, ORD(ROW(FND(Z), Here)))
  end
end;

// test:
// expect score = 9
// expect microsteps <= (7*size(A) + 51*5 + 30)*(9 + 8)
// test: --set A=abc --set B=xyz
// expect score = 0
// test: --set A=aaaa --set B=aaaa
// expect score = 8

// prove: --rows 5 --bits 2 --against serial/plain:ALIGN --bound '(7*k + 51*log2(2*n + 2) + 30)*2*n'
