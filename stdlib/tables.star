// Work on whole tables: logic, moving and summing along the rows, and bands of rows.
//
// k is the number of columns of T, and p the number of PEs.

uses arithmetic, vectors;

// F is T and R, bit by bit. 4k microsteps.
procedure TAND(T, R: table; var F: table);
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  F := T and R
end;

// F is T or R, bit by bit. 4k microsteps.
procedure TOR(T, R: table; var F: table);
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  F := T or R
end;

// F is T xor R, bit by bit. 4k microsteps.
procedure TXOR(T, R: table; var F: table);
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  F := T xor R
end;

// F is T with every bit flipped. 3k microsteps.
procedure TNOT(T: table; var F: table);
begin
  F := not T
end;

// Full adders turn T's first `count` columns into a sum and half as many columns of carries.
procedure _HALVE(T: table; count: integer; var Carries: table; var Sum: slice);
var A, B, Differs: slice; i: integer;
begin
  if odd(count) then Sum := COL(count, T) else CLR(Sum);
  for i := 1 to count div 2 do
  begin
    A := COL(2 * i - 1, T); B := COL(2 * i, T); Differs := A xor B;
    COL(i, Carries) := B xor (Differs and (B xor Sum));
    Sum := Sum xor Differs
  end
end;

// F counts the ones in each row of T, in BITLENGTH(k) columns. At most 9k + 2 microsteps.
procedure ROW_ONES(T: table; var F: unsigned);
var Carries: table; Sum: slice; j, count: integer;
begin
  count := SIZE(T); RESIZE(F, BITLENGTH(count));
  _HALVE(T, count, Carries, Sum); COL(SIZE(F), F) := Sum;
  for j := SIZE(F) - 1 downto 1 do
  begin
    count := count div 2;
    _HALVE(Carries, count, Carries, Sum); COL(j, F) := Sum
  end
end;

// F is T moved down by i rows, or up if i is negative, and filled with zeros. 3k microsteps.
procedure TSHIFT(T: table; i: integer; var F: table);
var B: slice; j: integer;
begin
  RESIZE(F, SIZE(T));
  for j := 1 to SIZE(T) do
  begin
    B := COL(j, T);
    if i < 0 then SHIFT(B, up, -i) else SHIFT(B, down, i);
    COL(j, F) := B
  end
end;

// Row i of F is the sum of the rows of X up to row i. F gets k + h columns, where h is log2(p),
// so every sum fits. At most 12kh + 6hh + 3k + 1 microsteps.
procedure PREFIX_SUM(T: unsigned; X: slice; var F: unsigned); {$units sum}
var Earlier: table; All: slice; j, summed: integer;
begin
  RESIZE(F, SIZE(T)); SET(All);
  for j := 1 to SIZE(T) do COL(j, F) := X and COL(j, T);
  summed := 1;
  while summed < SIZE(X) do
  begin
    TSHIFT(F, summed, Earlier);
    WIDE_ADDV(F, Earlier, All, F);
    summed := 2 * summed
  end
end;

// F's first h rows are the h rows of T from row j on, and its others are zero. 4k + 1 microsteps.
procedure TCOPY3(T: table; j, h: integer; var F: table);
var Band, B: slice; i: integer;
begin
  assert((j >= 1) and (h >= 0) and (h <= SIZE(Band) - j + 1),
         'a band of ', h, ' rows from row ', j, ' is out of range 1..', SIZE(Band));
  RESIZE(F, SIZE(T)); MASK(Band, 1..h);
  for i := 1 to SIZE(T) do
  begin
    B := COL(i, T); SHIFT(B, up, j - 1);
    COL(i, F) := B and Band
  end
end;

// Copies the first h rows of T into F from row j on, and leaves F's other rows. 9k + 1 microsteps.
procedure TCOPY4(T: table; j, h: integer; var F: table);
var Moved: table; Band: slice;
begin
  assert((j >= 1) and (h >= 0) and (h <= SIZE(Band) - j + 1),
         'a band of ', h, ' rows from row ', j, ' is out of range 1..', SIZE(Band));
  MASK(Band, j..j + h - 1);
  TSHIFT(T, j - 1, Moved);
  TMERGE(Moved, Band, F)
end;

// Cuts w into j pieces of h bits, which become the first rows of R. 2j + h + 1 microsteps.
procedure WTRANS(w: word; h: integer; var R: table);
var Rows: slice; i: integer;
begin
  assert((h >= 1) and (SIZE(w) mod h = 0),
         'a word of ', SIZE(w), ' bits cannot be cut into pieces of ', h);
  assert(SIZE(w) div h <= SIZE(Rows), SIZE(w) div h, ' pieces do not fit in ', SIZE(Rows), ' rows');
  RESIZE(R, h); CLEAR(h, R);
  for i := 1 to SIZE(w) div h do ROW(i, R) := TRIM((i - 1) * h + 1, i * h, w)
end;

// Z marks row 1 and every ith row after it. At most 3h + 1 microsteps, where h is log2(p).
procedure STRIDE(i: integer; var Z: slice);
var Later: slice;
begin
  assert(i >= 1, 'cannot mark every ', i, ' rows');
  MASK(Z, 1..1);
  while i < SIZE(Z) do
  begin
    Later := Z; SHIFT(Later, down, i);
    Z := Z or Later; i := 2 * i
  end
end;
