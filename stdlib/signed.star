// Arithmetic on rows that are signed numbers, in two's complement.
//
// k is the number of columns. As in the unit fields, a field of T is as wide as F,
// so a plain table is its own field 1.

uses fields;

// A sum F of T and v fits unless its sign differs from the signs of both its terms.
function _FITS(T: table; X: slice; v: word; F: table): boolean;
begin
  if v(1) = '1' then _FITS := ZERO(X and COL(1, T) and not COL(1, F))
  else _FITS := ZERO(X and COL(1, F) and not COL(1, T))
end;

// F is T + v in the rows of X, and zero elsewhere. At most 7k + 1 microsteps.
procedure SIGNED_ADDC(T: signed; X: slice; v: word; var F: signed);
var B, Carry: slice; j: integer;
begin
  assert(SIZE(v) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(v), ' bits');
  RESIZE(F, SIZE(T)); CLR(Carry);
  for j := SIZE(T) downto 1 do
    if v(j) = '1' then
    begin B := COL(j, T); COL(j, F) := X and not (B xor Carry); Carry := B or Carry end
    else
    begin B := COL(j, T); COL(j, F) := X and (B xor Carry); Carry := B and Carry end;
  assert(_FITS(T, X, v, F), 'overflow: a sum does not fit in ', SIZE(T), ' bits with its sign')
end;

// Z marks the rows of X where F is below T's field j. 6k + 7 microsteps.
procedure SIGNED_SETMIN(F, T: signed; j: integer; X: slice; var Z: slice);
begin
  FIELD_SETMIN(AS_UNSIGNED(F), AS_UNSIGNED(T), j, X, Z);
  Z := Z xor (X and (COL(1, F) xor COL((j - 1) * SIZE(F) + 1, T)))
end;

// Z marks the rows of X where F is above T's field j. 6k + 7 microsteps.
procedure SIGNED_SETMAX(F, T: signed; j: integer; X: slice; var Z: slice);
begin
  FIELD_SETMAX(AS_UNSIGNED(F), AS_UNSIGNED(T), j, X, Z);
  Z := Z xor (X and (COL(1, F) xor COL((j - 1) * SIZE(F) + 1, T)))
end;

// F is R + v, and Z marks the rows of X where that is below T's field j. It does the work of
// SIGNED_ADDC and SIGNED_SETMIN in one pass, but leaves F's other rows unspecified.
// At most 11k + 7 microsteps.
procedure SIGNED_OFFER(R: signed; X: slice; v: word; T: signed; j: integer;
                       var F: signed; var Z: slice);
var B, Sum, Old, Carry, Below: slice; i, before: integer;
begin
  assert(SIZE(v) = SIZE(R),
         'the table has ', SIZE(R), ' columns, but the word has ', SIZE(v), ' bits');
  before := (j - 1) * SIZE(R);
  RESIZE(F, SIZE(R)); CLR(Carry); CLR(Below);
  for i := SIZE(R) downto 1 do
    if v(i) = '1' then
    begin
      B := COL(i, R); Sum := not (B xor Carry); Carry := B or Carry;
      COL(i, F) := Sum; Old := COL(before + i, T);
      Below := Below xor ((Below xor Old) and (Old xor Sum))
    end
    else
    begin
      B := COL(i, R); Sum := B xor Carry; Carry := B and Carry;
      COL(i, F) := Sum; Old := COL(before + i, T);
      Below := Below xor ((Below xor Old) and (Old xor Sum))
    end;
  assert(_FITS(R, X, v, F), 'overflow: a sum does not fit in ', SIZE(R), ' bits with its sign');
  Z := X and (Below xor COL(1, F) xor COL(before + 1, T))
end;
