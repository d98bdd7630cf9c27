// The basic library. Every program may call it with no `uses`.
//
// k is the number of columns. X selects the rows that take part. Rows are unsigned numbers.

// Z marks the rows of X that equal v. At most 4k + 1 microsteps.
procedure MATCH(T: table; X: slice; v: word; var Z: slice);
var j: integer;
begin
  assert(SIZE(v) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(v), ' bits');
  Z := X;
  for j := 1 to SIZE(T) do
    if v(j) = '1' then Z := Z and COL(j, T) else Z := Z and not COL(j, T)
end;

// Z marks the rows of X that are least. At most 5k + 1 microsteps.
procedure MIN(T: unsigned; X: slice; var Z: slice);
var Y: slice; j: integer;
begin
  Z := X;
  for j := 1 to SIZE(T) do
  begin
    Y := Z and not COL(j, T);
    if SOME(Y) then Z := Y
  end
end;

// Z marks the rows of X that are greatest. At most 4k + 1 microsteps.
procedure MAX(T: unsigned; X: slice; var Z: slice);
var Y: slice; j: integer;
begin
  Z := X;
  for j := 1 to SIZE(T) do
  begin
    Y := Z and COL(j, T);
    if SOME(Y) then Z := Y
  end
end;

// Y marks the rows of X that are below v. 3k + 3 microsteps.
procedure LESS(T: unsigned; X: slice; v: word; var Y: slice);
var AtLeast: slice; j: integer;
begin
  assert(SIZE(v) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(v), ' bits');
  SET(AtLeast);
  for j := SIZE(T) downto 1 do
    if v(j) = '1' then AtLeast := AtLeast and COL(j, T) else AtLeast := AtLeast or COL(j, T);
  Y := X and not AtLeast
end;

// Y marks the rows of X that are above v. 3k + 2 microsteps.
procedure GREAT(T: unsigned; X: slice; v: word; var Y: slice);
var Above: slice; j: integer;
begin
  assert(SIZE(v) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(v), ' bits');
  CLR(Above);
  for j := SIZE(T) downto 1 do
    if v(j) = '1' then Above := Above and COL(j, T) else Above := Above or COL(j, T);
  Y := X and Above
end;

// X marks all the rows above w, and Y all the rows below it. 4k + 4 microsteps.
procedure GEL(T: unsigned; w: word; var X, Y: slice);
var Above, AtLeast, B: slice; j: integer;
begin
  assert(SIZE(w) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(w), ' bits');
  CLR(Above); SET(AtLeast);
  for j := SIZE(T) downto 1 do
  begin
    B := COL(j, T);
    if w(j) = '1' then begin Above := Above and B; AtLeast := AtLeast and B end
    else begin Above := Above or B; AtLeast := AtLeast or B end
  end;
  X := Above; Y := not AtLeast
end;

// Z marks the rows of X where T and F are equal. 4k + 3 microsteps.
procedure HIT(T, F: table; X: slice; var Z: slice);
var Differs: slice; j: integer;
begin
  assert(SIZE(T) = SIZE(F), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(F));
  CLR(Differs);
  for j := 1 to SIZE(T) do Differs := Differs or (COL(j, T) xor COL(j, F));
  Z := X and not Differs
end;

// Z marks the rows of X where T is below F, row by row. 6k + 2 microsteps.
procedure SETMIN(T, F: unsigned; X: slice; var Z: slice);
var Below, B: slice; j: integer;
begin
  assert(SIZE(T) = SIZE(F), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(F));
  CLR(Below);
  for j := SIZE(T) downto 1 do
  begin
    // Where the two bits differ, F's bit overrules all the lower ones.
    B := COL(j, F);
    Below := Below xor ((Below xor B) and (B xor COL(j, T)))
  end;
  Z := X and Below
end;

// Z marks the rows of X where T is above F, row by row. 6k + 2 microsteps.
procedure SETMAX(T, F: unsigned; X: slice; var Z: slice);
begin
  assert(SIZE(T) = SIZE(F), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(F));
  SETMIN(F, T, X, Z)
end;

// F is T + v in the rows of X, and zero elsewhere. At most 7k + 1 microsteps.
procedure ADDC(T: unsigned; X: slice; v: word; var F: unsigned);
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
  assert(ZERO(X and Carry),
         'overflow: the sum in row ', FND(X and Carry), ' does not fit in ', SIZE(T), ' bits')
end;

// F is T + v in the rows of X, and T elsewhere. At most 7k + 1 microsteps.
procedure ADDC1(T: unsigned; X: slice; v: word; var F: unsigned);
var B, Carry: slice; j: integer;
begin
  assert(SIZE(v) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(v), ' bits');
  RESIZE(F, SIZE(T)); CLR(Carry);
  for j := SIZE(T) downto 1 do
    if v(j) = '1' then
    begin B := COL(j, T); COL(j, F) := B xor X xor Carry; Carry := Carry or (B and X) end
    else
    begin B := COL(j, T); COL(j, F) := B xor Carry; Carry := Carry and B end;
  assert(ZERO(Carry),
         'overflow: the sum in row ', FND(Carry), ' does not fit in ', SIZE(T), ' bits')
end;

// F is T - v in the rows of X, and zero elsewhere. At most 7k + 1 microsteps.
procedure SUBTC(T: unsigned; X: slice; v: word; var F: unsigned);
var B, Borrow: slice; j: integer;
begin
  assert(SIZE(v) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(v), ' bits');
  RESIZE(F, SIZE(T)); CLR(Borrow);
  for j := SIZE(T) downto 1 do
    if v(j) = '1' then
    begin B := X and not (COL(j, T) xor Borrow); COL(j, F) := B; Borrow := Borrow or B end
    else
    begin B := X and (COL(j, T) xor Borrow); COL(j, F) := B; Borrow := Borrow and B end;
  assert(ZERO(Borrow), 'overflow: the difference in row ', FND(Borrow), ' is negative')
end;

// F is T - v in the rows of X, and T elsewhere. At most 7k + 1 microsteps.
procedure SUBTC1(T: unsigned; X: slice; v: word; var F: unsigned);
var B, Borrow: slice; j: integer;
begin
  assert(SIZE(v) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(v), ' bits');
  RESIZE(F, SIZE(T)); CLR(Borrow);
  for j := SIZE(T) downto 1 do
    if v(j) = '1' then
    begin B := COL(j, T) xor X xor Borrow; COL(j, F) := B; Borrow := Borrow or (B and X) end
    else
    begin B := COL(j, T) xor Borrow; COL(j, F) := B; Borrow := Borrow and B end;
  assert(ZERO(Borrow), 'overflow: the difference in row ', FND(Borrow), ' is negative')
end;

// S is T + R in the rows of X, and zero elsewhere. 9k + 1 microsteps.
procedure ADDV(T, R: unsigned; X: slice; var S: unsigned); {$units sum}
var B, Differs, Carry: slice; j: integer;
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  RESIZE(S, SIZE(T)); CLR(Carry);
  for j := SIZE(T) downto 1 do
  begin
    B := COL(j, R); Differs := B xor COL(j, T);
    COL(j, S) := X and (Differs xor Carry);
    Carry := B xor (Differs and (B xor Carry))
  end;
  assert(ZERO(X and Carry),
         'overflow: the sum in row ', FND(X and Carry), ' does not fit in ', SIZE(T), ' bits')
end;

// S is T - R in the rows of X, and zero elsewhere. 9k + 1 microsteps.
procedure SUBTV(T, R: unsigned; X: slice; var S: unsigned);
var B, Differs, Borrow: slice; j: integer;
begin
  assert(SIZE(T) = SIZE(R), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(R));
  RESIZE(S, SIZE(T)); CLR(Borrow);
  for j := SIZE(T) downto 1 do
  begin
    B := COL(j, R); Differs := B xor COL(j, T);
    COL(j, S) := X and (Differs xor Borrow);
    Borrow := Borrow xor (Differs and (B xor Borrow))
  end;
  assert(ZERO(X and Borrow), 'overflow: the difference in row ', FND(X and Borrow), ' is negative')
end;

// Copies T into F in the rows of X, and leaves F's other rows. 6k microsteps.
procedure TMERGE(T: table; X: slice; var F: table);
var B: slice; j: integer;
begin
  if SIZE(F) = 0 then RESIZE(F, SIZE(T));
  assert(SIZE(T) = SIZE(F), 'the tables differ in width: ', SIZE(T), ' columns and ', SIZE(F));
  for j := 1 to SIZE(T) do
  begin
    B := COL(j, F);
    COL(j, F) := B xor (X and (B xor COL(j, T)))
  end
end;

// Writes v into F in the rows of X, and leaves F's other rows. 4k + 1 microsteps.
procedure WMERGE(v: word; X: slice; var F: table);
var Others: slice; j: integer;
begin
  if SIZE(F) = 0 then RESIZE(F, SIZE(v));
  assert(SIZE(v) = SIZE(F),
         'the table has ', SIZE(F), ' columns, but the word has ', SIZE(v), ' bits');
  Others := not X;
  for j := 1 to SIZE(v) do
    if v(j) = '1' then COL(j, F) := COL(j, F) or X else COL(j, F) := COL(j, F) and Others
end;

// F is v in the rows of X, and zero elsewhere. 2k + 1 microsteps.
procedure WCOPY(v: word; X: slice; var F: table);
var None: slice; j: integer;
begin
  RESIZE(F, SIZE(v)); CLR(None);
  for j := 1 to SIZE(v) do
    if v(j) = '1' then COL(j, F) := X else COL(j, F) := None
end;

// F is a copy of T, at any width. 2k microsteps.
procedure TCOPY(T: table; var F: table);
begin
  F := T
end;

// F is field j of T, where each field is h columns wide. 2h microsteps.
procedure TCOPY1(T: table; j, h: integer; var F: table);
var i, before: integer;
begin
  assert((j >= 1) and (h >= 0) and (j * h <= SIZE(T)),
         'field ', j, ' of ', h, ' columns is out of range: the table has ', SIZE(T), ' columns');
  RESIZE(F, h); before := (j - 1) * h;
  for i := 1 to h do COL(i, F) := COL(before + i, T)
end;

// Copies F into field j of T, where each field is h columns wide. 2h microsteps.
procedure TCOPY2(F: table; j, h: integer; var T: table);
var i, before: integer;
begin
  assert(j >= 1, 'field ', j, ' is out of range: fields count from 1');
  assert(SIZE(F) = h, 'the table has ', SIZE(F), ' columns, but the field has ', h);
  before := (j - 1) * h;
  for i := 1 to h do COL(before + i, T) := COL(i, F)
end;

// Writes zeros to F's first j columns. j + 1 microsteps.
procedure CLEAR(j: integer; var F: table);
var None: slice; i: integer;
begin
  assert(j >= 0, 'cannot clear ', j, ' columns');
  CLR(None);
  for i := j downto 1 do COL(i, F) := None
end;
