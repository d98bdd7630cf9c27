// Hexadecimal and binary numbers, constant arrays, and logic and shifts on integers.
const
  K: array[-1..2] of integer = (1, $2, %100, 2 * 4);
  One: array[1..1] of integer = (7);
  last = K[2];

function Total(A: array of integer): integer;
var i, sum: integer;
begin
  sum := 0;
  for i := low(A) to high(A) do begin sum := sum + A[i]; A[i] := 0 end;
  Total := sum
end;

procedure Control(op: integer; var i, j, k: integer; var b: bit; var w: word(1));
var A: array[-1..2] of integer;
begin
  case op of
    // test: --set op=1
    // expect printed = 255 10 -16 9223372036854775807 8
    1: write($fF, ' ', %1010, ' ', -$10, ' ', $7FFFFFFFFFFFFFFF, ' ', last);
    // test: --set op=2 --set i=12 --set j=-6
    // expect printed = 8 -2 -10
    // expect microsteps = 0
    2: write(i and j, ' ', i or j, ' ', i xor j);
    // A bare 0 or 1 is a bit, unless an integer is wanted.
    // test: --set op=3
    // expect b = 1
    // expect k = 1
    // expect w = 1
    3: begin b := 1 xor 0; k := 1 xor 0; w := 1 or 0; assert(b = (1 and 1)) end;
    // test: --set op=4 --set i=-3 --set j=4
    // expect k = -48
    // test: --set op=4 --set i=-1 --set j=63
    // expect k = -9223372036854775808
    // test: --set op=4 --set i=0 --set j=1000
    // expect k = 0
    // test: --set op=4 --set i=1 --set j=63
    // expect error: integer overflow: SHL(1, 63) does not fit in 64 bits
    // test: --set op=4 --set i=-1 --set j=64
    // expect error: integer overflow: SHL(-1, 64) does not fit in 64 bits
    // test: --set op=4 --set i=1 --set j=-1
    // expect error: cannot shift by -1 bits: the count is negative
    4: k := SHL(i, j);
    // test: --set op=5 --set i=-7 --set j=1
    // expect k = -4
    // test: --set op=5 --set i=-7 --set j=64
    // expect k = -1
    // test: --set op=5 --set i=7 --set j=-2
    // expect error: cannot shift by -2 bits
    5: k := SHR(i, j);
    // test: --set op=6 --set i=1
    // expect k = 11
    // test: --set op=6 --set i=3
    // expect error: index 3 is out of range -1..2
    6: k := K[i] + One[1];
    // A routine changes only its own copy.
    // test: --set op=7
    // expect k = 30
    // expect printed = 1 2 4 8
    7: begin k := Total(K) + Total(K); A := K; write(A) end
  end
end;
