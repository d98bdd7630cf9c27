// Adds two IEEE 754 single-precision numbers in each row.
//
// Needs:  numbers such as 1.5, or their bits as in 0x3fc00000; --code Sum=hex shows the sum's. It
//         is rounded to the nearest, and a tie to the even one. Subnormals, signed zeros and
//         infinities are the standard's. A NaN that comes in goes out quiet, and the sum of
//         opposite infinities is 7fc00000.
// Source: IEEE 754-2019. Three bits below the last are enough to round by: D. Goldberg, "What
//         every computer scientist should know about floating-point arithmetic", 1991.
// Cost:   O(1), however many pairs there are: at most 5,700 microsteps, on a PE for each.

{$code A, B, Sum float32}
{$sample --set A=[1.5,0.1,1e-45,3e38] --set B=[2.25,0.2,-3e-45,3e38]}

const Infinity = $7F800000; Quiet = $00400000;

// The significand gets its hidden bit in front, and the guard, round and sticky bits behind.
procedure UNPACK(Number: unsigned(32); var Exponent: unsigned(8); var Significand: unsigned(27));
var Normal: slice;
begin
  Exponent := TRIM(2, 9, Number);
  Normal := Exponent <> 0;
  Significand := SHL(WRAP(Number, 23), 3);
  COL(1, Significand) := Normal;
  COL(8, Exponent) := COL(8, Exponent) or not Normal  // Subnormals have the scale of exponent 1.
end;

// Shifts each row right by its own gap. The last bit keeps whether any 1 was shifted out.
procedure ALIGN(Gap: unsigned(5); var Significand: unsigned(27));
var X, Sticky: slice; j, places: integer;
begin
  CLR(Sticky);
  for j := 1 to 5 do
  begin
    places := SHL(1, 5 - j);
    X := COL(j, Gap);
    Sticky := Sticky or (X and (WRAP(Significand, places) <> 0));
    Significand[X] := SHR(Significand, places)
  end;
  COL(27, Significand) := COL(27, Significand) or Sticky
end;

// Shifts each row left until it starts with a 1, or its exponent is used up.
procedure NORMALIZE(var Exponent: unsigned(8); var Total: unsigned(28));
var X: slice; j, places: integer;
begin
  for j := 4 downto 0 do
  begin
    places := SHL(1, j);
    X := (TRIM(1, places, Total) = 0) and (Exponent >= places);
    Total[X] := WRAP(SHL(Total, places), 28);
    Exponent[X] := Exponent - places
  end
end;

procedure FLOAT_ADD(A, B: unsigned(32); var Sum: unsigned(32));
var
  Large, Small, Magnitude: unsigned(32);
  Exponent, SmallExponent: unsigned(8);
  Significand, Addend: unsigned(27);
  Total: unsigned(28);
  InA: slice(A); InB: slice(B);
  Opposite, Nothing, Up, Invalid: slice;
begin
  SET(InA); SET(InB);
  assert(InA = InB, 'A has ', NUMB(InA), ' numbers, and B has ', NUMB(InB));
  Large := A;
  Large[WRAP(A, 31) < WRAP(B, 31)] := B;
  Small := A xor B xor Large;
  UNPACK(Large, Exponent, Significand);
  UNPACK(Small, SmallExponent, Addend);
  ALIGN(WRAP(min(Exponent - SmallExponent, 31), 5), Addend);

  Opposite := COL(1, A) xor COL(1, B);
  Total := Significand + Addend;
  Total[Opposite] := Significand - Addend;
  NORMALIZE(Exponent, Total);
  Nothing := Total = 0;
  Exponent[Nothing] := 0;

  // Total has a column more for a carry. Its hidden bit makes up for that, by adding 1 to the
  // exponent, and a carry out of the rounding lands there too.
  Magnitude := SHL(Exponent, 23) + SHR(Total, 4);
  Up := COL(25, Total) and (COL(24, Total) or (WRAP(Total, 3) <> 0));
  Magnitude[Up] := Magnitude + 1;
  Sum := min(Magnitude, Infinity);

  Invalid := (WRAP(Large, 31) > Infinity) or (Opposite and (WRAP(Small, 31) = Infinity));
  Sum[TRIM(2, 9, Large) = $FF] := Large;
  Sum[Invalid] := Sum or Quiet;
  COL(1, Sum) := COL(1, Large) and not (Opposite and Nothing)
end;

// An exact sum, a rounded one, two subnormals, and an overflow.
// test: --code Sum=hex
// expect Sum = [40700000, 3e99999a, 80000001, 7f800000]
// expect microsteps <= 5700
// Opposite zeros, negative zeros, opposite infinities, and a tie.
// test: --set A=[-0,-0,-inf,0x3f800001] --set B=[0,-0,inf,0x33800000] --code Sum=hex
// expect Sum = [00000000, 80000000, 7fc00000, 3f800002]
// test: --set B=0
// expect error: A has 4 numbers, and B has 1

// prove: --rows 1 --against serial/plain:FLOAT_ADD --bound '5700'
