// Arrays of tables and of slices.
procedure Double(var A: unsigned(4));
begin
  A := A + A
end;

procedure Swap(var W: array of table);
var Kept: table;
begin
  Kept := W[low(W)]; W[low(W)] := W[high(W)]; W[high(W)] := Kept
end;

function Sum(V: array of unsigned(4)): unsigned;
var Total: unsigned; i: integer;
begin
  Total := 0;
  for i := low(V) to high(V) do begin Total := Total + V[i]; V[i] := 0 end;
  Sum := Total
end;

procedure Arrays(op: integer; var T, F, G: table; var X, Z: slice; var i, k: integer);
var W, Copy: array[0..2] of table; V: array[1..3] of unsigned(4); S: array[-1..1] of slice;
    Narrow: array[1..2] of unsigned(i);
begin
  case op of
    // Each element has its own width.
    // test: --set op=1 --set T=01,11
    // expect F = 01,11
    // expect G = 01000,11000
    // expect k = 0
    1: begin W[2] := SHL(T, 3); W[0] := T; F := W[0]; G := W[2]; k := SIZE(W[1]) end;
    // test: --set op=2 --set T=01,11
    // expect F = 1,0
    // expect G = 01,11
    2: begin W[0] := T; COL(1, W[2]) := '10'; Copy := W; Swap(W); F := W[0]; G := Copy[0] end;
    // An element costs what a variable does.
    // test: --set op=3 --set T=0001,0011
    // expect microsteps = 2 * 4 + 4 * 4
    3: begin V[1] := T; V[2] := V[1] xor V[3] end;
    // test: --set op=4 --set T=01,11 --set X=01
    // expect F = [3, 15]
    // expect G = [2, 6]
    4: begin V[1] := T; V[2] := T; Double(V[2]); V[3][X] := 6; F := Sum(V); G := V[2] end;
    // test: --set op=5 --set T=0001,1011
    // expect error: the value in row 2 needs 5 bits, but the declared width is 4
    5: begin V[1] := T; Double(V[1]) end;
    // test: --set op=6 --set T=1 --set i=4
    // expect error: index 4 is out of range 1..3
    6: V[i] := T;
    // test: --set op=7 --set X=0110
    // expect Z = 1101
    // expect k = 2
    7: begin
      S[-1] := X; SET(S[1]); k := STEP(S[-1]); S[0](4) := '1'; Z := S[1] and not S[-1] or S[0]
    end;
    // test: --set op=8 --set X=0110 --set i=2
    // expect error: index 2 is out of range -1..1
    8: Z := S[i];
    // test: --set op=9 --set i=3
    // expect error: these tables are declared with 4 columns, and cannot have 3
    9: F := Sum(Narrow)
  end
end;
