// Row-by-row arithmetic on two tables: changes of width, sums, differences and choices.
//
// k is the number of columns of T. Rows are unsigned, but where a name says SIGNED they are in
// two's complement. A result is zero outside the rows of X.

uses signed;

// The rows that have a bit other than Sign's in their first j columns.
function _LOSERS(T: table; j: integer; Sign: slice): slice;
var Lost: slice; i: integer;
begin
  CLR(Lost);
  for i := 1 to j do Lost := Lost or (Sign xor COL(i, T));
  _LOSERS := Lost
end;

// F is the last h columns of T, with Sign before them as often as T falls short.
procedure _ALIGN(T: table; h: integer; Sign: slice; var F: table);
var j, extra: integer;
begin
  RESIZE(F, h); extra := h - SIZE(T);
  for j := 1 to extra do COL(j, F) := Sign;
  for j := max(extra, 0) + 1 to h do COL(j, F) := COL(j - extra, T)
end;

// F has the numbers of T in h columns, where h is at least k. At most 2h + 1 microsteps.
procedure WIDEN(T: unsigned; h: integer; var F: unsigned);
var None: slice;
begin
  assert(h >= SIZE(T), 'cannot widen ', SIZE(T), ' columns to ', h);
  CLR(None); _ALIGN(T, h, None, F)
end;

// F has the signed numbers of T in h columns, where h is at least k. At most 2h + 1 microsteps.
procedure SIGNED_WIDEN(T: signed; h: integer; var F: signed);
begin
  assert(h >= SIZE(T), 'cannot widen ', SIZE(T), ' columns to ', h);
  _ALIGN(T, h, COL(1, T), F)
end;

// F has the numbers of T in h columns, where h is at most k. 2h + 1 microsteps.
procedure NARROW(T: unsigned; h: integer; var F: unsigned);
var None: slice;
begin
  CLR(None);
  assert((0 <= h) and (h <= SIZE(T)), 'cannot narrow ', SIZE(T), ' columns to ', h);
  assert(ZERO(_LOSERS(T, SIZE(T) - h, None)),
         'overflow: row ', FND(_LOSERS(T, SIZE(T) - h, None)), ' does not fit in ', h, ' bits');
  _ALIGN(T, h, None, F)
end;

// F has the signed numbers of T in h columns, where h is at most k. 2h + 1 microsteps.
procedure SIGNED_NARROW(T: signed; h: integer; var F: signed);
var Sign: slice;
begin
  assert((1 <= h) and (h <= SIZE(T)), 'cannot narrow ', SIZE(T), ' columns to ', h);
  Sign := COL(1, T);
  assert(ZERO(_LOSERS(T, SIZE(T) - h + 1, Sign)), 'overflow: row ',
         FND(_LOSERS(T, SIZE(T) - h + 1, Sign)), ' does not fit in ', h, ' bits with its sign');
  _ALIGN(T, h, Sign, F)
end;

// S is T + R, after `spare` columns that are left for the caller.
procedure _ADD(T, R: table; X: slice; spare: integer; var S: table; var Out: slice);
var B, Differs, Carry: slice; j: integer;
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  RESIZE(S, spare + SIZE(T)); CLR(Carry);
  for j := SIZE(T) downto 1 do
  begin
    B := COL(j, R); Differs := B xor COL(j, T);
    COL(spare + j, S) := X and (Differs xor Carry);
    Carry := B xor (Differs and (B xor Carry))
  end;
  Out := X and Carry
end;

// S is T - R, likewise.
procedure _SUBTRACT(T, R: table; X: slice; spare: integer; var S: table; var Out: slice);
var B, Differs, Borrow: slice; j: integer;
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  RESIZE(S, spare + SIZE(T)); CLR(Borrow);
  for j := SIZE(T) downto 1 do
  begin
    B := COL(j, R); Differs := B xor COL(j, T);
    COL(spare + j, S) := X and (Differs xor Borrow);
    Borrow := Borrow xor (Differs and (B xor Borrow))
  end;
  Out := X and Borrow
end;

// The true sign of a signed sum or difference, from the carry or borrow that left it.
function _SIGN(T, R: table; X, Out: slice): slice;
begin
  _SIGN := Out xor (X and (COL(1, T) xor COL(1, R)))
end;

// S is T + R in k columns, and a carry is lost. It suits signed rows too. 9k + 2 microsteps.
procedure WRAPPING_ADDV(T, R: table; X: slice; var S: table); {$units sum}
var Carry: slice;
begin
  _ADD(T, R, X, 0, S, Carry)
end;

// S is T - R in k columns, and a borrow is lost. It suits signed rows too. 9k + 2 microsteps.
procedure WRAPPING_SUBTV(T, R: table; X: slice; var S: table);
var Borrow: slice;
begin
  _SUBTRACT(T, R, X, 0, S, Borrow)
end;

// S is T + R, for signed rows. 9k + 2 microsteps.
procedure SIGNED_ADDV(T, R: signed; X: slice; var S: signed); {$units sum}
var Carry: slice;
begin
  _ADD(T, R, X, 0, S, Carry);
  assert(_SIGN(T, R, X, Carry) = COL(1, S), 'overflow: the sum in row ',
         FND(_SIGN(T, R, X, Carry) xor COL(1, S)), ' does not fit in ', SIZE(T),
         ' bits with its sign')
end;

// S is T - R, for signed rows. 9k + 2 microsteps.
procedure SIGNED_SUBTV(T, R: signed; X: slice; var S: signed);
var Borrow: slice;
begin
  _SUBTRACT(T, R, X, 0, S, Borrow);
  assert(_SIGN(T, R, X, Borrow) = COL(1, S), 'overflow: the difference in row ',
         FND(_SIGN(T, R, X, Borrow) xor COL(1, S)), ' does not fit in ', SIZE(T),
         ' bits with its sign')
end;

// S is T + R in k + 1 columns, so every sum fits. 9k + 3 microsteps.
procedure WIDE_ADDV(T, R: unsigned; X: slice; var S: unsigned); {$units sum}
var Carry: slice;
begin
  _ADD(T, R, X, 1, S, Carry); COL(1, S) := Carry
end;

// S is T - R as a signed number in k + 1 columns, so every difference fits. 9k + 3 microsteps.
procedure WIDE_SUBTV(T, R: unsigned; X: slice; var S: signed);
var Borrow: slice;
begin
  _SUBTRACT(T, R, X, 1, S, Borrow); COL(1, S) := Borrow
end;

// S is T + R in k + 1 columns, for signed rows. 9k + 8 microsteps.
procedure SIGNED_WIDE_ADDV(T, R: signed; X: slice; var S: signed); {$units sum}
var Carry: slice;
begin
  _ADD(T, R, X, 1, S, Carry); COL(1, S) := _SIGN(T, R, X, Carry)
end;

// S is T - R in k + 1 columns, for signed rows. 9k + 8 microsteps.
procedure SIGNED_WIDE_SUBTV(T, R: signed; X: slice; var S: signed);
var Borrow: slice;
begin
  _SUBTRACT(T, R, X, 1, S, Borrow); COL(1, S) := _SIGN(T, R, X, Borrow)
end;

// Negates the rows of Y, by flipping the bits above the lowest 1.
procedure _NEGATE(T: table; X, Y: slice; var F: table);
var B, Flip: slice; j: integer;
begin
  RESIZE(F, SIZE(T)); CLR(Flip);
  for j := SIZE(T) downto 1 do
  begin
    B := COL(j, T);
    COL(j, F) := X and (B xor Flip);
    Flip := Flip or (B and Y)
  end
end;

// F is the absolute value of the signed T. It is unsigned, so it fits. 6k + 2 microsteps.
procedure ABSV(T: signed; X: slice; var F: unsigned); {$units product}
begin
  _NEGATE(T, X, COL(1, T), F)
end;

// F is the difference of T and R, whichever is greater. 15k + 3 microsteps.
procedure ABSDIFFV(T, R: unsigned; X: slice; var F: unsigned);
var Wrapped: table; Borrow: slice;
begin
  _SUBTRACT(T, R, X, 0, Wrapped, Borrow);
  _NEGATE(Wrapped, X, Borrow, F)
end;

// F is the difference of T and v, whichever is greater. At most 13k + 2 microsteps.
procedure ABSDIFFC(T: unsigned; X: slice; v: word; var F: unsigned);
var Wrapped: table; B, Borrow: slice; j: integer;
begin
  assert(SIZE(v) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(v), ' bits');
  RESIZE(Wrapped, SIZE(T)); CLR(Borrow);
  for j := SIZE(T) downto 1 do
    if v(j) = '1' then
    begin B := not (COL(j, T) xor Borrow); COL(j, Wrapped) := B; Borrow := Borrow or B end
    else
    begin B := COL(j, T) xor Borrow; COL(j, Wrapped) := B; Borrow := Borrow and B end;
  _NEGATE(Wrapped, X, Borrow, F)
end;

// F is T in the rows of X, R in those of Y, and zero elsewhere.
procedure _BLEND(T, R: table; X, Y: slice; var F: table);
var j: integer;
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  RESIZE(F, SIZE(T));
  for j := 1 to SIZE(T) do COL(j, F) := (X and COL(j, T)) or (Y and COL(j, R))
end;

// F is T in the rows of X, and R elsewhere. 6k + 1 microsteps.
procedure SELECT(T, R: table; X: slice; var F: table);
begin
  _BLEND(T, R, X, not X, F)
end;

// F is the lesser of T and R. 12k + 3 microsteps.
procedure MINV(T, R: unsigned; X: slice; var F: unsigned);
var Z: slice;
begin
  SETMIN(T, R, X, Z); _BLEND(T, R, Z, X xor Z, F)
end;

// F is the greater of T and R. 12k + 3 microsteps.
procedure MAXV(T, R: unsigned; X: slice; var F: unsigned);
var Z: slice;
begin
  SETMAX(T, R, X, Z); _BLEND(T, R, Z, X xor Z, F)
end;

// F is the lesser of T and R, for signed rows. 12k + 8 microsteps.
procedure SIGNED_MINV(T, R: signed; X: slice; var F: signed);
var Z: slice;
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  SIGNED_SETMIN(T, R, 1, X, Z); _BLEND(T, R, Z, X xor Z, F)
end;

// F is the greater of T and R, for signed rows. 12k + 8 microsteps.
procedure SIGNED_MAXV(T, R: signed; X: slice; var F: signed);
var Z: slice;
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  SIGNED_SETMAX(T, R, 1, X, Z); _BLEND(T, R, Z, X xor Z, F)
end;

// The sum of the signed rows of X, as an integer. 3k microsteps.
function SIGNED_TOTAL(T: signed; X: slice): integer; {$units sum}
var j, sum: integer;
begin
  sum := -NUMB(X and COL(1, T));
  for j := 2 to SIZE(T) do sum := sum + NUMB(X and COL(j, T)) + sum;
  SIGNED_TOTAL := sum
end;

// The sum as a word of h bits. `above` counts the ones in each column that T lacks on the left.
function _LONG_SUM(T: table; X: slice; h, above: integer): word;
var sum: word(h); j, carry: integer;
begin
  assert(h >= SIZE(T), 'a sum of ', SIZE(T), ' columns cannot have ', h, ' bits');
  carry := 0;
  for j := 0 to h - 1 do
  begin
    if j < SIZE(T) then carry := carry + NUMB(X and COL(SIZE(T) - j, T))
    else carry := carry + above;
    if odd(carry) then sum(h - j) := '1';
    carry := carry div 2
  end;
  assert(((above = 0) and (carry = 0)) or ((above > 0) and (carry + ORD(sum(1)) = above)),
         'overflow: the sum does not fit in ', h, ' bits');
  _LONG_SUM := sum
end;

// The sum of the rows of X, as a word of h bits, which may pass 64. At most 3k + h + 2 microsteps.
function WIDE_TOTAL(T: unsigned; X: slice; h: integer): word; {$units sum}
begin
  WIDE_TOTAL := _LONG_SUM(T, X, h, 0)
end;

// The sum of the signed rows of X, as a signed word of h bits. At most 3k + h + 5 microsteps.
function SIGNED_WIDE_TOTAL(T: signed; X: slice; h: integer): word; {$units sum}
var sum: word;
begin
  sum := _LONG_SUM(T, X, h, NUMB(X and COL(1, T)));
  assert((sum(1) = '0') or SOME(X and COL(1, T)), 'overflow: the sum does not fit in ', h, ' bits');
  SIGNED_WIDE_TOTAL := sum
end;
