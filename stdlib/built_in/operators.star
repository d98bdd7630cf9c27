// The operators on tables. The checker turns each into a call of a routine here.
//
// Operands follow one pattern:
//   A, a    A table, and 1 if it is signed or else 0. Bit w of a row, counted from the least
//           significant bit 0, is in column max(SIZE(A) - w, a). Column 0 stands for zeros.
//   C, c    A word or an integer, as an array of its bits from bit 0 to its sign; and 1 if it
//           counts as signed. Bit w is C[min(w, high(C))].
//   limit   The most columns to work out. Only routines whose low bits need no high ones have it.
//   Skipped The rows that are not stored, and so are not checked.
//
// A function may be given the variable that is assigned to as its result, so it must not take
// its result to start empty. k is the wider operand's columns, with one for a sign if only the
// other is signed.

// Constants

function _LENGTH(i: integer): integer;
var count: integer;
begin
  if i < 0 then i := -1 - i;
  count := 1;
  while SHR(i, count) > 0 do count := count + 1;
  _LENGTH := count
end;

// 0 microsteps.
function DIGITS(i: integer): array[0.._LENGTH(i)] of integer;
var w: integer;
begin
  for w := 0 to high(DIGITS) do DIGITS[w] := SHR(i, w) and 1
end;

// 1 microstep for each bit.
function WORD_DIGITS(v: word; c: integer): array[0..max(SIZE(v) - c, 0)] of integer;
var w: integer;
begin
  for w := 0 to SIZE(v) - 1 do WORD_DIGITS[w] := ORD(v(SIZE(v) - w))
end;

// The constant in every row. At most k + 1 microsteps.
function FILLED(C: array of integer; c: integer): table;
var Ones: slice; w, n: integer;
begin
  n := high(C) + c; RESIZE(FILLED, 0); RESIZE(FILLED, n); SET(Ones);
  for w := 0 to n - 1 do
    if C[w] = 1 then COL(n - w, FILLED) := Ones
end;

// ORD of a word in two's complement. At most 3 microsteps.
function SIGNED_ORD(v: word): integer;
begin
  if (SIZE(v) > 0) and (v(1) = '1') then SIGNED_ORD := -1 - ORD(not v) else SIGNED_ORD := ORD(v)
end;

function ALL_ROWS: slice;
begin
  SET(ALL_ROWS)
end;

function NO_ROWS: slice;
begin
  CLR(NO_ROWS)
end;

// Views, which cost nothing

// F is n bits of A, from bit `lowest` up. Bits below bit 0 are zeros.
procedure _VIEW(A: table; a, lowest, n: integer; var F: table);
var w, i: integer;
begin
  RESIZE(F, 0); RESIZE(F, n);
  for w := max(-lowest, 0) to n - 1 do
  begin
    i := max(SIZE(A) - lowest - w, min(a, SIZE(A)));
    if i > 0 then VIEW_COL(n - w, F, i, A)
  end
end;

function SHIFTED_LEFT(A: table; places, limit: integer): table; {$units product}
begin
  assert(places >= 0, 'cannot shift by ', places, ' bits: the count is negative');
  _VIEW(A, 0, -places, min(SIZE(A) + places, limit), SHIFTED_LEFT)
end;

function SHIFTED_RIGHT(A: table; a, places: integer): table; {$units product}
begin
  assert(places >= 0, 'cannot shift by ', places, ' bits: the count is negative');
  _VIEW(A, a, places, max(SIZE(A) - places, a), SHIFTED_RIGHT)
end;

// `way` is 1 to the left, and -1 to the right.
function ROTATED(A: table; way, places: integer): table;
var j, k: integer;
begin
  assert(places >= 0, 'cannot rotate by ', places, ' bits: the count is negative');
  k := SIZE(A); RESIZE(ROTATED, k);
  for j := 0 to k - 1 do VIEW_COL(j + 1, ROTATED, (j + k + way * (places mod k)) mod k + 1, A)
end;

function TRIMMED(first, last: integer; A: table): table;
var j: integer;
begin
  assert((1 <= first) and (first - 1 <= last) and (last <= SIZE(A)),
         'columns ', first, '..', last, ' are out of range: the table has ', SIZE(A), ' columns');
  RESIZE(TRIMMED, last - first + 1);
  for j := first to last do VIEW_COL(j - first + 1, TRIMMED, j, A)
end;

function JOINED(A, B: table): table;
var j: integer;
begin
  RESIZE(JOINED, SIZE(A) + SIZE(B));
  for j := 1 to SIZE(A) do VIEW_COL(j, JOINED, j, A);
  for j := 1 to SIZE(B) do VIEW_COL(SIZE(A) + j, JOINED, j, B)
end;

function WRAPPED(A: table; a, n: integer): table;
begin
  _VIEW(A, a, 0, n, WRAPPED)
end;

// A slice as a table. It is no view: writing the column costs 1 microstep.
function ONE_COLUMN(X: slice): table;
begin
  RESIZE(ONE_COLUMN, 1); COL(1, ONE_COLUMN) := X
end;

// Stores. f is 1 if the destination is signed, and n is its declared width, or -1.

// True, or else it stops the run at the first of the rows that need the most bits.
function _FITS(A: table; a: integer; Skipped: slice; f, n: integer): boolean;
var Sign, Lost: slice; w, needed: integer;
begin
  if min(a, SIZE(A)) = 1 then
  begin
    Sign := COL(1, A);
    if (f = 0) or (n = 0) then
      assert(ZERO(Sign and not Skipped), 'overflow: the value in row ',
             FND(Sign and not Skipped), ' is negative, and there is no column for its sign')
  end;
  if n >= 0 then
    for w := SIZE(A) - a - 1 downto max(n - f, 0) do
    begin
      Lost := (COL(SIZE(A) - w, A) xor Sign) and not Skipped; needed := w + 1 + f;
      assert(ZERO(Lost), 'overflow: the value in row ', FND(Lost), ' needs ', needed,
             ' bits, but the declared width is ', n)
    end;
  _FITS := true
end;

// A view of the same numbers, with the destination's sign and width.
function FITTED(A: table; a, f, n: integer): table;
begin
  assert(_FITS(A, a, NO_ROWS, f, n));
  if n < 0 then n := max(SIZE(A) - a, 0) + f;
  _VIEW(A, a, 0, n, FITTED)
end;

// A `var` parameter that has no columns yet takes its declared width.
procedure FIT_WIDTH(var F: table; n: integer);
begin
  if SIZE(F) = 0 then RESIZE(F, n)
end;

// F[X] := A. 6 microsteps for each column of F.
procedure MERGE(X: slice; A: table; a, f, n: integer; var F: table);
var Old: slice; w, i, j: integer;
begin
  assert(_FITS(A, a, not X, f, n));
  a := min(a, SIZE(A));
  if (n < 0) and (SIZE(A) - a + f > SIZE(F)) then _VIEW(F, f, 0, SIZE(A) - a + f, F);
  for w := 0 to SIZE(F) - 1 do
  begin
    i := max(SIZE(A) - w, a); j := SIZE(F) - w;
    if i = 0 then COL(j, F) := COL(j, F) and not X
    else begin Old := COL(j, F); COL(j, F) := Old xor (X and (Old xor COL(i, A))) end
  end
end;

// F[X] := C. 3 microsteps for each column of F, and 1 more.
procedure MERGE_CONSTANT(X: slice; C: array of integer; c, f, n: integer; var F: table);
var Others: slice; w, j: integer;
begin
  assert(_FITS(FILLED(C, c), c, not X, f, n));
  if (n < 0) and (high(C) + f > SIZE(F)) then _VIEW(F, f, 0, high(C) + f, F);
  Others := not X;
  for w := 0 to SIZE(F) - 1 do
  begin
    j := SIZE(F) - w;
    if C[min(w, high(C))] = 1 then COL(j, F) := COL(j, F) or X
    else COL(j, F) := COL(j, F) and Others
  end
end;

// Sums. The last column is the carry or, where there are signs, the true sign.

// 8k + 3 microsteps.
function SUM(A: table; a: integer; B: table; b, limit: integer): table; {$units sum}
var P, Differs, Carry: slice; w, i, j, k, n, hasSign: integer;
begin
  hasSign := max(a, b); a := min(a, SIZE(A)); b := min(b, SIZE(B));
  k := max(SIZE(A) - a, SIZE(B) - b) + hasSign;
  n := min(k + 1, limit); RESIZE(SUM, n); CLR(Carry);
  for w := 0 to min(k, n) - 1 do
  begin
    i := max(SIZE(A) - w, a); j := max(SIZE(B) - w, b);
    if min(i, j) > 0 then
    begin
      P := COL(j, B); Differs := P xor COL(i, A);
      COL(n - w, SUM) := Differs xor Carry;
      Carry := P xor (Differs and (P xor Carry))
    end
    else
    begin
      if i > 0 then Differs := COL(i, A) else if j > 0 then Differs := COL(j, B) else CLR(Differs);
      COL(n - w, SUM) := Differs xor Carry;
      Carry := Differs and Carry
    end
  end;
  if n > k then
    if hasSign = 1 then COL(1, SUM) := Differs xor Carry else COL(1, SUM) := Carry
end;

// 8k + 3 microsteps.
function DIFFERENCE(A: table; a: integer; B: table; b, limit: integer): table; {$units same}
var P, Differs, Borrow: slice; w, i, j, k, n, hasSign: integer;
begin
  hasSign := max(a, b); a := min(a, SIZE(A)); b := min(b, SIZE(B));
  k := max(SIZE(A) - a, SIZE(B) - b) + hasSign;
  n := min(k + 1, limit); RESIZE(DIFFERENCE, n); CLR(Borrow);
  for w := 0 to min(k, n) - 1 do
  begin
    i := max(SIZE(A) - w, a); j := max(SIZE(B) - w, b);
    if min(i, j) > 0 then
    begin
      P := COL(j, B); Differs := P xor COL(i, A);
      COL(n - w, DIFFERENCE) := Differs xor Borrow;
      Borrow := Borrow xor (Differs and (P xor Borrow))
    end
    else
    begin
      if i > 0 then Differs := COL(i, A) else if j > 0 then Differs := COL(j, B) else CLR(Differs);
      COL(n - w, DIFFERENCE) := Differs xor Borrow;
      if i > 0 then Borrow := Borrow and not Differs else Borrow := Borrow or Differs
    end
  end;
  if n > k then
    if hasSign = 1 then COL(1, DIFFERENCE) := Differs xor Borrow else COL(1, DIFFERENCE) := Borrow
end;

// A + C in the rows of X, and A elsewhere. With `minusC` = 1 it is A + not C + 1, which is A - C;
// and with `minusA` = 1, C - A. At most 5k + 3 microsteps, and k more for C - A.
function PLUS_CONSTANT(A: table; a: integer; C: array of integer; c, minusA, minusC: integer;
                       X: slice; limit: integer): table; {$units sum}
var P, Sum, Flip: slice; w, n, digit, previous: integer;
begin
  n := min(max(SIZE(A) - a, high(C)) + max(a, c) + 1, limit); a := min(a, SIZE(A));
  RESIZE(PLUS_CONSTANT, n);
  // Flip marks the rows whose bit changes: the carry xor the digit.
  previous := C[0] xor minusC;
  if previous <> minusA + minusC then Flip := X else CLR(Flip);
  for w := 0 to n - 1 do
  begin
    digit := C[min(w, high(C))] xor minusC;
    if digit <> previous then Flip := Flip xor X;
    previous := digit;
    if (w >= SIZE(A)) and (a + minusA = 0) then
    begin
      COL(n - w, PLUS_CONSTANT) := Flip;
      if (digit = 0) and (w < n - 1) then CLR(Flip)
    end
    else
    begin
      // Past A's columns, P stays its sign.
      if w >= SIZE(A) then begin if a = 0 then SET(P) end
      else if minusA = 1 then P := not COL(SIZE(A) - w, A)
      else P := COL(SIZE(A) - w, A);
      Sum := P xor Flip; COL(n - w, PLUS_CONSTANT) := Sum;
      if w < n - 1 then
        if digit = 1 then Flip := Flip and Sum else Flip := Flip and P
    end
  end
end;

// F is n bits of the unsigned A, negated in the rows of X: each bit above the lowest 1 flips.
procedure _NEGATE(A: table; X: slice; n: integer; var F: table);
var P, Flip: slice; w: integer;
begin
  RESIZE(F, n); CLR(Flip);
  for w := 0 to min(SIZE(A), n) - 1 do
  begin
    P := COL(SIZE(A) - w, A);
    COL(n - w, F) := P xor Flip;
    Flip := Flip or (P and X)
  end;
  for w := SIZE(A) to n - 1 do COL(n - w, F) := Flip
end;

function _SIGN(A: table; a: integer): slice;
begin
  if min(a, SIZE(A)) = 1 then _SIGN := COL(1, A) else CLR(_SIGN)
end;

// abs(A). 5k + 2 microsteps if it is signed.
function MAGNITUDE(A: table; a: integer): table; {$units product}
begin
  if a = 1 then _NEGATE(A, _SIGN(A, a), SIZE(A), MAGNITUDE)
  else _VIEW(A, 0, 0, SIZE(A), MAGNITUDE)
end;

// Products and quotients, of k columns by h

// In the rows of Y, adds A times 2^places to F, whose bits above that term must be zeros.
procedure _ADD_IN(A: table; a: integer; Y: slice; places: integer; var F: table);
var P, Differs, Carry: slice; w, last, count: integer;
begin
  last := SIZE(F) - places; count := last; CLR(Carry);
  if a = 0 then count := min(SIZE(A), last);
  for w := 0 to count - 1 do
  begin
    P := Y and COL(max(SIZE(A) - w, 1), A); Differs := P xor COL(last - w, F);
    COL(last - w, F) := Differs xor Carry;
    Carry := P xor (Differs and (P xor Carry))
  end;
  if count < last then COL(last - count, F) := Carry
end;

// In the rows of Y, takes A from the columns of F that end at `last`. The last borrow is lost.
procedure _TAKE_OUT(A: table; Y: slice; last: integer; var F: table);
var P, Differs, Borrow: slice; w: integer;
begin
  CLR(Borrow);
  for w := 0 to min(SIZE(A), last) - 1 do
  begin
    P := Y and COL(SIZE(A) - w, A); Differs := P xor COL(last - w, F);
    COL(last - w, F) := Differs xor Borrow;
    Borrow := Borrow xor (Differs and (P xor Borrow))
  end
end;

// 9kh - 6k + 3h - 2 microsteps. A signed A adds 9h + 2, and a signed B 9k + 2.
function PRODUCT(A: table; a: integer; B: table; b, limit: integer): table; {$units product}
var Y: slice; w, n: integer;
begin
  n := min(SIZE(A) + SIZE(B), limit); RESIZE(PRODUCT, 0); RESIZE(PRODUCT, n);
  if min(SIZE(A), SIZE(B)) > 0 then
  begin
    Y := COL(SIZE(B), B);
    for w := 0 to min(SIZE(A), n) - 1 do COL(n - w, PRODUCT) := Y and COL(SIZE(A) - w, A);
    for w := 1 to min(SIZE(B), n) - 1 do _ADD_IN(A, 0, COL(SIZE(B) - w, B), w, PRODUCT);
    // Read as unsigned, a negative row of A is 2^k too great, and one of B 2^h.
    if (a = 1) and (n > SIZE(A)) then _TAKE_OUT(B, COL(1, A), n - SIZE(A), PRODUCT);
    if (b = 1) and (n > SIZE(B)) then _TAKE_OUT(A, COL(1, B), n - SIZE(B), PRODUCT)
  end
end;

// For an unsigned A, 9k + 2 microsteps for each 1 in C, and 1 more.
function TIMES_CONSTANT(A: table; a: integer; C: array of integer; c, limit: integer): table;
{$units product}
var All: slice; w, h, n: integer;
begin
  h := high(C) + c; n := min(SIZE(A) + h, limit);
  RESIZE(TIMES_CONSTANT, 0); RESIZE(TIMES_CONSTANT, n); SET(All);
  for w := 0 to min(h, n) - 1 do
    if C[w] = 1 then _ADD_IN(A, min(a, SIZE(A)), All, w, TIMES_CONSTANT);
  if C[high(C)] = 1 then _TAKE_OUT(A, All, n - h, TIMES_CONSTANT)
end;

// Long division of unsigned rows. The remainder is the last h columns of M.
procedure _DIVIDE(A, B: table; Skipped: slice; var Q, M: table);
var Y, P, Below: slice; w, i, k, h: integer;
begin
  assert(ZERO((B = 0) and not Skipped), 'division by zero in row ', FND((B = 0) and not Skipped));
  k := SIZE(A); h := SIZE(B); M := A; RESIZE(Q, k); SET(Y);
  for i := max(k, h) downto 1 do
  begin
    if i <= k then COL(i, Q) := Y;  // the rows whose divisor fits in i bits
    if i <= h then Y := Y and not COL(h + 1 - i, B)
  end;
  // The part that is being divided ends at column i of M, and has at most h + 1 bits.
  for i := 1 to k do
  begin
    CLR(Below);
    for w := 0 to min(i, h) - 1 do
    begin
      P := COL(h - w, B);
      Below := Below xor ((Below xor P) and (P xor COL(i - w, M)))
    end;
    if i > h then Below := Below and not COL(i - h, M);
    Y := COL(i, Q) and not Below;
    COL(i, Q) := Y;
    _TAKE_OUT(B, Y, i, M)
  end
end;

// Rounds toward zero. For unsigned rows and h = k, (15kk + 39k) / 2 + 2 microsteps.
function QUOTIENT(A: table; a: integer; B: table; b: integer; Skipped: slice): table;
{$units product}
var Q, M: table;
begin
  _DIVIDE(MAGNITUDE(A, a), MAGNITUDE(B, b), Skipped, Q, M);
  if a + b = 0 then _VIEW(Q, 0, 0, SIZE(Q), QUOTIENT)
  else _NEGATE(Q, _SIGN(A, a) xor _SIGN(B, b), SIZE(Q) + b, QUOTIENT)
end;

// Has the sign of A.
function REMAINDER(A: table; a: integer; B: table; b: integer; Skipped: slice): table;
{$units product}
var Q, M: table;
begin
  _DIVIDE(MAGNITUDE(A, a), MAGNITUDE(B, b), Skipped, Q, M);
  if a = 0 then _VIEW(M, 0, 0, min(SIZE(A), SIZE(B)), REMAINDER)
  else _NEGATE(WRAPPED(M, 0, SIZE(B)), _SIGN(A, a), min(SIZE(A), SIZE(B) + 1), REMAINDER)
end;

// Comparisons, from the least significant bit up, so that each bit overrules those below it

// Where column i of A differs from column j of B, Z becomes B's bit.
procedure _OVERRULE(A: table; i: integer; B: table; j: integer; var Z: slice);
var P: slice;
begin
  if min(i, j) > 0 then begin P := COL(j, B); Z := Z xor ((Z xor P) and (P xor COL(i, A))) end
  else if i > 0 then Z := Z and not COL(i, A)
  else if j > 0 then Z := Z or COL(j, B)
end;

// A < B, or A <= B. 6k + 1 microsteps.
function BELOW(A: table; a: integer; B: table; b: integer; orEqual: boolean): slice; {$units same}
var w: integer;
begin
  a := min(a, SIZE(A)); b := min(b, SIZE(B));
  if orEqual then SET(BELOW) else CLR(BELOW);
  for w := 0 to max(SIZE(A) - a, SIZE(B) - b) - 1 do
    _OVERRULE(A, max(SIZE(A) - w, a), B, max(SIZE(B) - w, b), BELOW);
  if a + b > 0 then _OVERRULE(B, b, A, a, BELOW)
end;

// A <> B. 4k + 1 microsteps.
function DIFFERS(A: table; a: integer; B: table; b: integer): slice; {$units same}
var w, i, j: integer;
begin
  a := min(a, SIZE(A)); b := min(b, SIZE(B)); CLR(DIFFERS);
  for w := 0 to max(SIZE(A) - a, SIZE(B) - b) + max(a, b) - 1 do
  begin
    i := max(SIZE(A) - w, a); j := max(SIZE(B) - w, b);
    if i = 0 then DIFFERS := DIFFERS or COL(j, B)
    else if j = 0 then DIFFERS := DIFFERS or COL(i, A)
    else DIFFERS := DIFFERS or (COL(i, A) xor COL(j, B))
  end
end;

// Whether a table of k columns can hold C.
function _HOLDS(k, a: integer; C: array of integer): boolean;
var w: integer;
begin
  _HOLDS := C[high(C)] <= a;
  for w := k - a to high(C) - 1 do
    if C[w] <> C[high(C)] then _HOLDS := false
end;

// A > C, or A >= C. At most 2k + 2 microsteps.
function ABOVE_CONSTANT(A: table; a: integer; C: array of integer; orEqual: boolean): slice;
{$units same}
var w, k: integer;
begin
  k := SIZE(A); a := min(a, k);
  if not _HOLDS(k, a, C) then begin k := 0; a := 0; orEqual := C[high(C)] = 1 end;
  if orEqual then SET(ABOVE_CONSTANT) else CLR(ABOVE_CONSTANT);
  for w := 0 to k - a - 1 do
    if C[min(w, high(C))] = 1 then ABOVE_CONSTANT := ABOVE_CONSTANT and COL(k - w, A)
    else ABOVE_CONSTANT := ABOVE_CONSTANT or COL(k - w, A);
  if a = 1 then
    if C[high(C)] = 1 then ABOVE_CONSTANT := ABOVE_CONSTANT or not COL(1, A)
    else ABOVE_CONSTANT := ABOVE_CONSTANT and not COL(1, A)
end;

// A = C: no 1 where C has a 0, and then a 1 wherever it has one. At most 2k + 2 microsteps.
function EQUALS_CONSTANT(A: table; a: integer; C: array of integer): slice; {$units same}
var Stray: slice; w, k: integer;
begin
  k := SIZE(A);
  if _HOLDS(k, min(a, k), C) then CLR(Stray) else begin SET(Stray); k := 0 end;
  for w := 0 to k - 1 do
    if C[min(w, high(C))] = 0 then Stray := Stray or COL(k - w, A);
  EQUALS_CONSTANT := not Stray;
  for w := 0 to k - 1 do
    if C[min(w, high(C))] = 1 then EQUALS_CONSTANT := EQUALS_CONSTANT and COL(k - w, A)
end;

// min(A, B), or max(A, B). 12k + 2 microsteps.
function EXTREME(A: table; a: integer; B: table; b: integer; isMax: boolean): table; {$units same}
var WideA, WideB: table; TakeA, P: slice; j, k: integer;
begin
  k := max(max(SIZE(A) - a, SIZE(B) - b), 0) + max(a, b);
  TakeA := BELOW(A, a, B, b, false);
  if isMax then TakeA := not TakeA;
  _VIEW(A, a, 0, k, WideA); _VIEW(B, b, 0, k, WideB); RESIZE(EXTREME, k);
  for j := 1 to k do
  begin
    P := COL(j, WideB);
    COL(j, EXTREME) := P xor (TakeA and (P xor COL(j, WideA)))
  end
end;

// Logic. `gate` is 0 for and, 1 for or, and 2 for xor.

// 4k microsteps.
function BITWISE(A: table; a: integer; B: table; b, gate, limit: integer): table;
var Zeros: slice; w, i, j, n: integer;
begin
  n := min(max(SIZE(A) - a, SIZE(B) - b) + max(a, b), limit); RESIZE(BITWISE, n);
  for w := 0 to n - 1 do
  begin
    i := max(SIZE(A) - w, min(a, SIZE(A))); j := max(SIZE(B) - w, min(b, SIZE(B)));
    if min(i, j) > 0 then
      case gate of
        0: COL(n - w, BITWISE) := COL(i, A) and COL(j, B);
        1: COL(n - w, BITWISE) := COL(i, A) or COL(j, B)
        else COL(n - w, BITWISE) := COL(i, A) xor COL(j, B)
      end
    else if (gate = 0) or (i = j) then begin CLR(Zeros); COL(n - w, BITWISE) := Zeros end
    else if i > 0 then COL(n - w, BITWISE) := COL(i, A)
    else COL(n - w, BITWISE) := COL(j, B)
  end
end;

// At most 3k microsteps.
function BITWISE_CONSTANT(A: table; a: integer; C: array of integer;
                          c, gate, limit: integer): table;
var Fixed: slice; w, i, n, digit: integer;
begin
  n := min(max(SIZE(A) - a, high(C)) + max(a, c), limit); RESIZE(BITWISE_CONSTANT, n);
  for w := 0 to n - 1 do
  begin
    i := max(SIZE(A) - w, min(a, SIZE(A))); digit := C[min(w, high(C))];
    // Where A's bit is 0, or plays no part, the result is a constant.
    if (i = 0) or (gate = digit) then
    begin
      if min(gate, digit) = 1 then SET(Fixed) else CLR(Fixed);
      COL(n - w, BITWISE_CONSTANT) := Fixed
    end
    else if (gate = 2) and (digit = 1) then COL(n - w, BITWISE_CONSTANT) := not COL(i, A)
    else COL(n - w, BITWISE_CONSTANT) := COL(i, A)
  end
end;

// not A. 3k microsteps.
function COMPLEMENT(A: table; a, limit: integer): table;
var Ones: slice; w, n: integer;
begin
  n := min(max(SIZE(A), a), limit); RESIZE(COMPLEMENT, n);
  for w := 0 to min(SIZE(A), n) - 1 do COL(n - w, COMPLEMENT) := not COL(SIZE(A) - w, A);
  if n > SIZE(A) then begin SET(Ones); COL(1, COMPLEMENT) := Ones end
end;

// 1 in the rows where at least two of the slices have one. 4 microsteps.
function MAJ(X, Y, Z: slice): slice;
begin
  MAJ := (X and Y) or (Z and (X or Y))
end;

// Arrays of tables and slices. Widths has each element's columns, and Store holds them all: the
// first column of each element, then the second of each, and so on. So none ever has to move.

function ELEMENT(Widths: array of integer; Store: table; i: integer): table;
var j: integer;
begin
  RESIZE(ELEMENT, Widths[i]);
  for j := 0 to Widths[i] - 1 do
    VIEW_COL(j + 1, ELEMENT, j * (high(Widths) - low(Widths) + 1) + i - low(Widths) + 1, Store)
end;

procedure PUT_ELEMENT(var Widths: array of integer; var Store: table; i: integer; A: table);
var j, count: integer;
begin
  Widths[i] := SIZE(A); count := high(Widths) - low(Widths) + 1;
  RESIZE(Store, max(SIZE(Store), SIZE(A) * count));
  for j := 0 to SIZE(A) - 1 do VIEW_COL(j * count + i - low(Widths) + 1, Store, j + 1, A)
end;

// 1 microstep. Widths[i] is 1, and reading it checks the index.
function SLICE_ELEMENT(Widths: array of integer; Store: table; i: integer): slice;
begin
  SLICE_ELEMENT := COL(Widths[i] + (i - low(Widths)), Store)
end;

// 1 microstep.
procedure PUT_SLICE_ELEMENT(Widths: array of integer; var Store: table; i: integer; X: slice);
begin
  COL(Widths[i] + (i - low(Widths)), Store) := X
end;

procedure KEEP_WIDTHS(Widths: array of integer; n: integer);
var i: integer;
begin
  for i := low(Widths) to high(Widths) do
    assert(Widths[i] = n, 'these tables are declared with ', n, ' columns, and cannot have ',
           Widths[i])
end;

// Tables that have no columns yet take their declared width.
procedure FIT_WIDTHS(var Widths: array of integer; var Store: table; n: integer);
var i: integer;
begin
  if SIZE(Store) = 0 then
  begin
    RESIZE(Store, n * (high(Widths) - low(Widths) + 1));
    for i := low(Widths) to high(Widths) do Widths[i] := n
  end;
  KEEP_WIDTHS(Widths, n)
end;
