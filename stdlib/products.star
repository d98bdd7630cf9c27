// Row-by-row products and quotients of two tables.
//
// T has k columns and R has h. Rows are unsigned, but where a name says SIGNED they are in two's
// complement. A result is zero outside the rows of X.

// In the rows of Y, adds the last `count` columns of T to those of F that end at column `last`.
procedure _ADD_IN(T: table; Y: slice; count, last: integer; var F: table; var Carry: slice);
var B, Differs: slice; j: integer;
begin
  CLR(Carry);
  for j := 0 to count - 1 do
  begin
    B := Y and COL(SIZE(T) - j, T); Differs := B xor COL(last - j, F);
    COL(last - j, F) := Differs xor Carry;
    Carry := B xor (Differs and (B xor Carry))
  end
end;

// In the rows of Y, takes the last `count` columns of T from the first `count` of F.
procedure _TAKE_OUT(T: table; Y: slice; count: integer; var F: table);
var B, Differs, Borrow: slice; j: integer;
begin
  CLR(Borrow);
  for j := 0 to count - 1 do
  begin
    B := Y and COL(SIZE(T) - j, T); Differs := B xor COL(count - j, F);
    COL(count - j, F) := Differs xor Borrow;
    Borrow := Borrow xor (Differs and (B xor Borrow))
  end
end;

// F is T times R in k + h columns, so every product fits. 9kh + 5h + k + 1 microsteps.
procedure MULV(T, R: unsigned; X: slice; var F: unsigned); {$units product}
var Carry: slice; i: integer;
begin
  RESIZE(F, SIZE(T) + SIZE(R)); CLEAR(SIZE(F), F);
  for i := SIZE(R) downto 1 do
  begin
    _ADD_IN(T, X and COL(i, R), SIZE(T), i + SIZE(T), F, Carry);
    COL(i, F) := Carry
  end
end;

// F is T times R in k + h columns, for signed rows. 9kh + 14h + 10k + 7 microsteps.
procedure SIGNED_MULV(T, R: signed; X: slice; var F: signed); {$units product}
begin
  // Read as unsigned, a negative row of T is 2^k too great, and one of R 2^h.
  MULV(AS_UNSIGNED(T), AS_UNSIGNED(R), X, AS_UNSIGNED(F));
  _TAKE_OUT(R, X and COL(1, T), SIZE(R), F);
  _TAKE_OUT(T, X and COL(1, R), SIZE(T), F)
end;

// F is the last k bits of T times R, both of k columns. It suits signed rows too.
// At most 5kk + 2k microsteps.
procedure WRAPPING_MULV(T, R: table; X: slice; var F: table); {$units product}
var Y, Carry: slice; i, k: integer;
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  k := SIZE(T); RESIZE(F, k);
  if k > 0 then Y := X and COL(k, R);
  for i := 1 to k do COL(i, F) := Y and COL(i, T);
  for i := k - 1 downto 1 do _ADD_IN(T, X and COL(i, R), i, i, F, Carry)
end;

// The rows of X where R is zero.
function _ZEROS(R: table; X: slice): slice;
var Z: slice; j: integer;
begin
  Z := X;
  for j := 1 to SIZE(R) do Z := Z and not COL(j, R);
  _ZEROS := Z
end;

// Q is T div R and M is T mod R, all of k columns. At most 8kk + 20k + 1 microsteps.
procedure DIVV(T, R: unsigned; X: slice; var Q, M: unsigned); {$units product}
var Y, B, Below: slice; i, j, k: integer;
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  assert(ZERO(_ZEROS(R, X)), 'division by zero in row ', FND(_ZEROS(R, X)));
  k := SIZE(T); RESIZE(Q, k); RESIZE(M, k);
  Y := X;
  for i := k downto 1 do
  begin
    COL(i, M) := X and COL(i, T);
    COL(i, Q) := Y;  // the rows whose divisor fits in i bits
    Y := Y and not COL(k + 1 - i, R)
  end;
  // Long division, in which the part that is being divided is M's first i columns.
  for i := 1 to k do
  begin
    CLR(Below);
    for j := i downto 1 do
    begin
      B := COL(k - i + j, R);
      Below := Below xor ((Below xor B) and (B xor COL(j, M)))
    end;
    Y := COL(i, Q) and not Below;
    COL(i, Q) := Y;
    _TAKE_OUT(R, Y, i, M)
  end
end;
