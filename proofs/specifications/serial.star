// What the specifications share: one row at a time, as an integer.
//
// A specification fails wherever its routine is documented to. Mostly PUT sees to that.

function PES: integer;
var X: slice;
begin PES := SIZE(X) end;

function HAS(X: slice; i: integer): boolean;
begin HAS := X(i) = '1' end;

procedure MARK(var Z: slice; i: integer; holds: boolean);
begin
  if holds then Z(i) := '1' else Z(i) := '0'
end;

function SIGNED_ORD(w: word): integer;
begin SIGNED_ORD := ORD(w) - SHL(ORD(w(1)), SIZE(w)) end;

// Row i of T.
function AT(T: table; i: integer): integer;
begin AT := ORD(ROW(i, T)) end;

function SIGNED_AT(T: table; i: integer): integer;
begin SIGNED_AT := SIGNED_ORD(ROW(i, T)) end;

// Field j of row i of T, where each field is as wide as F. It fails if there is no such field.
function PART(T: table; i, j: integer; F: table): word;
begin PART := TRIM((j - 1) * SIZE(F) + 1, j * SIZE(F), ROW(i, T)) end;

// F becomes k columns of zeros.
procedure BLANK(var F: table; k: integer);
begin RESIZE(F, 0); RESIZE(F, k) end;

// The last k bits of a number, in two's complement.
function LAST_BITS(number, k: integer): word;
begin LAST_BITS := BITS(number and (SHL(1, k) - 1), k) end;

function SIGNED_BITS(number, k: integer): word;
begin
  assert((-SHL(1, k - 1) <= number) and (number < SHL(1, k - 1)), 'overflow');
  SIGNED_BITS := LAST_BITS(number, k)
end;

// Row i of F becomes the number. It fails if that is negative or does not fit.
procedure PUT(var F: table; i, number: integer);
begin ROW(i, F) := BITS(number, SIZE(F)) end;

procedure PUT_SIGNED(var F: table; i, number: integer);
begin ROW(i, F) := SIGNED_BITS(number, SIZE(F)) end;

procedure PUT_WRAPPED(var F: table; i, number: integer);
begin ROW(i, F) := LAST_BITS(number, SIZE(F)) end;

// Field j of row i of T becomes v.
procedure PUT_PART(var T: table; i, j: integer; v: word);
var whole: word;
begin
  whole := ROW(i, T);
  REP((j - 1) * SIZE(v) + 1, j * SIZE(v), v, whole);
  ROW(i, T) := whole
end;

// The bits that hold 0 to a number, and at least 1.
function DIGITS_OF(number: integer): integer;
var count: integer;
begin
  assert(number >= 0);
  for count := 63 downto 1 do
    if SHR(number, count) = 0 then DIGITS_OF := count
end;

function ONE_IF(holds: boolean): integer;
begin
  if holds then ONE_IF := 1 else ONE_IF := 0
end;

// The number itself, or a failure if it is negative.
function NATURAL(number: integer): integer;
begin
  assert(number >= 0); NATURAL := number
end;
