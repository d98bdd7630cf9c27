// Searches for the rows in a range, near a value, or that match in part.
//
// k is the number of columns. X selects the rows that take part. Rows are unsigned numbers.

// Z marks the rows of X from v to w, both included. 5k + 5 microsteps.
procedure BETWEEN(T: unsigned; X: slice; v, w: word; var Z: slice);
var B, AtLeast, Above: slice; j: integer;
begin
  assert(SIZE(v) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(v), ' bits');
  assert(SIZE(w) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(w), ' bits');
  AtLeast := X; CLR(Above);
  for j := SIZE(T) downto 1 do
  begin
    B := COL(j, T);
    if v(j) = '1' then AtLeast := AtLeast and B else AtLeast := AtLeast or B;
    if w(j) = '1' then Above := Above and B else Above := Above or B
  end;
  Z := X and AtLeast and not Above
end;

// Z marks the rows of X that equal v in the bits where w has a 1. At most 5k + 1 microsteps.
procedure MASKED_MATCH(T: table; X: slice; v, w: word; var Z: slice);
var j: integer;
begin
  assert(SIZE(v) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(v), ' bits');
  assert(SIZE(w) = SIZE(T),
         'the table has ', SIZE(T), ' columns, but the word has ', SIZE(w), ' bits');
  Z := X;
  for j := 1 to SIZE(T) do
    if w(j) = '1' then
    begin
      if v(j) = '1' then Z := Z and COL(j, T) else Z := Z and not COL(j, T)
    end
end;

// Z marks the least rows of X that are above v. At most 8k + 3 microsteps.
procedure NEXT_HIGHER(T: unsigned; X: slice; v: word; var Z: slice);
var Above: slice;
begin
  GREAT(T, X, v, Above); MIN(T, Above, Z)
end;

// Z marks the greatest rows of X that are below v. At most 7k + 4 microsteps.
procedure NEXT_LOWER(T: unsigned; X: slice; v: word; var Z: slice);
var Below: slice;
begin
  LESS(T, X, v, Below); MAX(T, Below, Z)
end;
