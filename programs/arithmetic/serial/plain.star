// The programs of arithmetic, a row at a time and on integers. Proofs compare them with these.

const Infinity = $7F800000; Quiet = $00400000; Sign = $80000000; Hidden = $00800000;

procedure MATVEC(Matrix: signed; Vector: array of integer; r: integer; var Product: signed);
var Rows: slice; item: word; i, j, sum, norm, h: integer;
begin
  norm := 0;
  for j := 1 to high(Vector) do norm := norm + abs(Vector[j]);
  h := 1;
  while SHR(norm, h) > 0 do h := h + 1;
  for i := 1 to SIZE(Rows) do
  begin
    sum := 0;
    for j := 1 to high(Vector) do
    begin
      item := TRIM((j - 1) * r + 1, j * r, ROW(i, Matrix));
      sum := sum + (ORD(item) - SHL(ORD(item(1)), r)) * Vector[j]
    end;
    ROW(i, Product) := BITS(sum and (SHL(1, r + h) - 1), r + h)
  end
end;

// A finite number without its sign is SIGNIFICAND * 2^EXPONENT, in units of half the least one.
function EXPONENT(size: integer): integer;
begin EXPONENT := max(SHR(size, 23), 1) end;

function SIGNIFICAND(size: integer): integer;
begin
  if size < Hidden then SIGNIFICAND := size else SIGNIFICAND := Hidden or (size and (Hidden - 1))
end;

// The bits of the number that is nearest to exact * 2^scale. A tie goes to the even one.
function ROUNDED(exact, scale: integer): integer;
var places, best, kept, twiceLost: integer;
begin
  // The fewest bits to lose, so that 24 are kept and the exponent is at least 1.
  best := 0;
  for places := 28 downto -24 do
    if (scale + places >= 1) and (SHR(exact, 24 + places) = 0) then best := places;
  if best <= 0 then kept := SHL(exact, -best)
  else
  begin
    kept := SHR(exact, best); twiceLost := 2 * (exact - SHL(kept, best));
    if (twiceLost > SHL(1, best)) or ((twiceLost = SHL(1, best)) and odd(kept)) then
      kept := kept + 1
  end;
  if exact = 0 then ROUNDED := 0 else ROUNDED := min(SHL(scale + best - 1, 23) + kept, Infinity)
end;

// The sum is worked out exactly, and then rounded. a is not the less in size.
function FLOAT_SUM(a, b: integer): integer;
var large, small, gap, exact: integer; opposite: boolean;
begin
  large := a and (Sign - 1); small := b and (Sign - 1); opposite := (a xor b) >= Sign;
  gap := EXPONENT(large) - EXPONENT(small);
  if opposite and (large = small) then
    if large < Infinity then FLOAT_SUM := 0 else FLOAT_SUM := large or Quiet
  else if large > Infinity then FLOAT_SUM := a or Quiet
  else if (large = Infinity) or (gap > 26) then FLOAT_SUM := a  // b is under 1/8 of a's last bit
  else
  begin
    exact := SHL(SIGNIFICAND(large), gap);
    if opposite then exact := exact - SIGNIFICAND(small) else exact := exact + SIGNIFICAND(small);
    FLOAT_SUM := (a and Sign) + ROUNDED(exact, EXPONENT(small))
  end
end;

procedure FLOAT_ADD(A, B: unsigned(32); var Sum: unsigned(32));
var Rows: slice; i, large, small: integer;
begin
  for i := 1 to SIZE(Rows) do
  begin
    large := ORD(ROW(i, A)); small := ORD(ROW(i, B));
    if (large and (Sign - 1)) < (small and (Sign - 1)) then
    begin
      large := ORD(ROW(i, B)); small := ORD(ROW(i, A))
    end;
    ROW(i, Sum) := BITS(FLOAT_SUM(large, small), 32)
  end
end;
