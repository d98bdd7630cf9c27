// Names that a later release may want for itself. A program's own come first.
uses search, sorting, text, statistics, graphs, image, vectors, matrices, sets;
const minint = 5; pi = 3; like = 2;

function min(a, b: integer): integer;
begin if a < b then min := a + 100 else min := b + 100 end;

function max(a, b: integer): integer;
begin max := a * b end;

procedure exit(var n: integer);
begin n := n + 1 end;

procedure MULV(X: slice; var Y: slice);
begin Y := not X end;

procedure inc(var n: integer);
begin n := n + 10 end;

procedure Names(code, h, live, Cost, width, height, n, data: integer;
                var decoded, codes, rows: integer; var signed: slice);
var break, continue, return, halt, real, string, char, record, type, forward, result, in, with,
    sqr, sqrt, log2, length, shl, shr, dec, succ, pred, vertex, weight: integer;
begin
  decoded := min(code, h) + max(live, Cost) + minint * pi * like;
  exit(decoded); inc(decoded);
  break := width; continue := height; return := n; halt := data; real := 1; string := 2; char := 3;
  record := 4; type := 5; forward := 6; result := 7; in := 8; with := 9; sqr := 10; sqrt := 11;
  log2 := 12; length := 13; shl := 14; shr := 15; dec := 16; succ := 17; pred := 18; vertex := 19;
  weight := 20;
  codes := break + continue + return + halt + real + string + char + record + type + forward
    + result + in + with + sqr + sqrt + log2 + length + shl + shr + dec + succ + pred + vertex
    + weight;
  rows := BETWEEN(1) + SORT(1) + FIND(1) + MEDIAN(1) + DEGREE(1) + BLUR(1) + DOT(1) + TRANSPOSE(1)
    + UNION(1);
  MULV(signed, signed)
end;
