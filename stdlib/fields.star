// Work in place on one field of a wide table, such as one vertex's arcs in a weight matrix.
//
// A field of T is as wide as F, k columns, and fields count from 1. Rows are unsigned numbers.

// Field j of a row w, where each field is h bits wide. 1 microstep.
function FIELD(w: word; j, h: integer): word;
begin
  FIELD := TRIM((j - 1) * h + 1, j * h, w)
end;

// Z marks the rows of X where F is below T's field j. 6k + 2 microsteps.
procedure FIELD_SETMIN(F, T: unsigned; j: integer; X: slice; var Z: slice);
var Below, B: slice; i, before: integer;
begin
  before := (j - 1) * SIZE(F);
  CLR(Below);
  for i := SIZE(F) downto 1 do
  begin
    B := COL(before + i, T);
    Below := Below xor ((Below xor B) and (B xor COL(i, F)))
  end;
  Z := X and Below
end;

// Z marks the rows of X where F is above T's field j. 6k + 2 microsteps.
procedure FIELD_SETMAX(F, T: unsigned; j: integer; X: slice; var Z: slice);
var Above, B: slice; i, before: integer;
begin
  before := (j - 1) * SIZE(F);
  CLR(Above);
  for i := SIZE(F) downto 1 do
  begin
    B := COL(i, F);
    Above := Above xor ((Above xor B) and (B xor COL(before + i, T)))
  end;
  Z := X and Above
end;

// Copies F into field j of T in the rows of X, and leaves the other rows. 6k microsteps.
procedure FIELD_MERGE(F: table; X: slice; j: integer; var T: table);
var B: slice; i, before: integer;
begin
  before := (j - 1) * SIZE(F);
  for i := 1 to SIZE(F) do
  begin
    B := COL(before + i, T);
    COL(before + i, T) := B xor (X and (B xor COL(i, F)))
  end
end;

// Copies field j of T to F, and marks in X those of its first n rows that are not v.
// At most 6k + 3 microsteps.
procedure FIELD_EXCEPT(T: table; j, n: integer; v: word; var F: table; var X: slice);
var Rows: slice;
begin
  TCOPY1(T, j, SIZE(v), F);
  MASK(Rows, 1..n);
  MATCH(F, Rows, v, X);
  X := X xor Rows
end;
