// Every type of input and output, and every form of expectation.
{$pes 4}

function Twice(k: integer): integer;
begin Twice := 2 * k end;

procedure Fields(T: table; r: integer; var F: table; var width: integer);
begin F := T; width := r end;

procedure Forms(k: integer; yes: boolean; b: bit; X: slice; w: word; T: table; A: array of integer;
                var j: integer; var no: boolean; var c: bit; var Y: slice; var v: word;
                var F: table; var B: array of integer);
var i: integer; Z: slice(T); u: word(T);
begin
  assert(k <> 13, 'unlucky ', k);
  j := Twice(k); no := not yes; c := not b; v := not w; F := T; B := A;
  SET(Z);
  for i := SIZE(T) downto 1 do
  begin
    Y := Y xor (COL(i, T) and X);
    u(i) := Y(1)
  end;
  repeat i := STEP(Z) until ZERO(Z);
  case i of 1: write('one'); 2..3: write('few') else write('many') end;
  writeln; writeln(u, k:3)
end;

// test: --set k=-3 --set yes=true --set b=1 --set X=11 --set w=0110 --set T=011,101 --set A=3,1,2
// expect j = -6
// expect j <> 0  // a remark
// expect j < 0
// expect j >= 2*k
// expect microsteps > min(p, size(T)) + log2(5) - sqrt(2) + 2^2 div 3 mod 2
// expect microsteps <= max(size(A), size(w)) * 30 / 2
// expect pes = 4
// expect no = false
// expect c = 0
// expect v = 1001
// expect Y = 0
// expect B = 3,1,2
// expect F = 011,101
// expect f = [3, 5]
// expect printed = 'few\n001 -3'
// test: --set k=13 --set yes=true --set b=1 --set X=11 --set w=0 --set T=@rows.txt --set A=1
// expect error: unlucky 13
// test: --entry Twice --set k=4 --pes 9 --max-steps 10
// expect Twice = 8
// test: --entry Twice --set k=9223372036854775807
// expect error: overflow
