// Sums, products and saturating arithmetic on rows that are unsigned numbers.
//
// k is the number of columns of T.

// The number of bits that hold the integers from 0 to i, and at least 1. 0 microsteps.
function BITLENGTH(i: integer): integer;
var count: integer;
begin
  assert(i >= 0, 'a negative number, ', i, ', has no length in bits');
  count := 1;
  while i > 1 do begin i := i div 2; count := count + 1 end;
  BITLENGTH := count
end;

// The sum of the rows of X, as an integer. 3k microsteps.
function TOTAL(T: unsigned; X: slice): integer; {$units sum}
var j, sum: integer;
begin
  sum := 0;
  for j := 1 to SIZE(T) do sum := 2 * sum + NUMB(X and COL(j, T));
  TOTAL := sum
end;

// F is T + v in the rows of X, or all ones where that does not fit, and zero elsewhere.
// At most 13k + 5 microsteps.
procedure SATURATED_ADDC(T: unsigned; X: slice; v: word; var F: unsigned);
var Over: slice; j: integer;
begin
  GREAT(T, X, not v, Over);
  ADDC(T, X xor Over, v, F);
  for j := 1 to SIZE(F) do COL(j, F) := COL(j, F) or Over
end;

// F is T - v in the rows of X where that is positive, and zero elsewhere.
// At most 10k + 3 microsteps.
procedure SATURATED_SUBTC(T: unsigned; X: slice; v: word; var F: unsigned);
var Above: slice;
begin
  GREAT(T, X, v, Above);
  SUBTC(T, Above, v, F)
end;

// F is T times v in the rows of X, and zero elsewhere. F gets k + h columns, where v has h bits,
// so every product fits. At most 9kh + 4h + k + 1 microsteps.
procedure MULC(T: unsigned; X: slice; v: word; var F: unsigned); {$units product}
var B, Differs, Carry: slice; i, j: integer;
begin
  RESIZE(F, SIZE(T) + SIZE(v)); CLEAR(SIZE(F), F);
  for i := SIZE(v) downto 1 do
    if v(i) = '1' then
    begin
      CLR(Carry);
      for j := SIZE(T) downto 1 do
      begin
        B := X and COL(j, T); Differs := B xor COL(i + j, F);
        COL(i + j, F) := Differs xor Carry;
        Carry := B xor (Differs and (B xor Carry))
      end;
      COL(i, F) := Carry
    end
end;
