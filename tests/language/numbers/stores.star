// Storing converts a value, and says which row does not fit. T holds -3, 5 and -8 if it is signed.
function Halved(A: unsigned(8)): unsigned(7);
begin
  Halved := SHR(A, 1)
end;

procedure Grow(var G: table);
begin
  RESIZE(G, SIZE(G) + 1)
end;

procedure Stores(op: integer; var T, F: table; var X, Z: slice; var n, k: integer);
var S: signed; U: unsigned; S4: signed(4); U3: unsigned(3); Un: unsigned(n);
begin
  S := AS_SIGNED(T);
  case op of
    // test: --set op=1 --set T=1101,0101,1000
    // expect error: overflow: the value in row 1 is negative, and there is no column for its sign
    1: F := S;
    // The row that needs the most is named.
    // test: --set op=2 --set T=01101,00101,11000
    // expect error: overflow: the value in row 3 needs 5 bits, but the declared width is 3
    2: U3 := T;
    // test: --set op=3 --set T=1101,0101,1000
    // expect error: overflow: the value in row 3 needs 5 bits, but the declared width is 4
    3: S4 := -S;
    // Only the rows that are stored are checked.
    // test: --set op=4 --set T=1101,0101,1000 --set X=010
    // expect F = 000,101,000
    4: begin U3[X] := S; F := U3 end;
    // test: --set op=5 --set T=11,00,10 --set X=101
    // expect F = [4, 0, 6]
    // test: --set op=5 --set T=11,00,10 --set X=011
    // expect error: division by zero in row 2
    5: F[X] := 12 div T;
    // An unsigned value gains a column for the sign.
    // test: --set op=6 --set T=11,01
    // expect F = 011,001
    6: begin S := T; F := AS_UNSIGNED(S) end;
    // A masked store widens, and keeps the other rows' numbers.
    // test: --set op=7 --set T=11,01 --set X=01
    // expect F = 11111,01001
    7: begin S[X] := 9; F := AS_UNSIGNED(S) end;
    // A number is widened or checked as it is passed by value. A plain table keeps its bits.
    // test: --set op=8 --set T=111,010
    // expect F = 0000011,0000001
    8: begin U := T; F := Halved(U) end;
    // test: --set op=9 --set T=111,010
    // expect error: this table is declared with 8 columns, and cannot have 3
    9: F := Halved(T);
    // test: --set op=10 --set T=1
    // expect error: this table is declared with 3 columns, and cannot have 4
    10: Grow(U3);
    // test: --set op=11 --set T=1 --set n=5
    // expect error: this table is declared with 5 columns, and cannot have 6
    11: COL(6, Un) := X;
    // The destination may be an operand, through a view too.
    // test: --set op=12 --set T=1000,0011
    // expect F = 1100,1010
    12: begin F := T; F := ROR(F, 1) xor F end;
    // A row of a signed table is signed.
    // test: --set op=13 --set T=1101,0101,1000
    // expect k = -3
    // expect Z = 010
    13: begin k := ORD(ROW(1, S)); Z := S > ROW(1, S) end;
    // An expression stands wherever a table's value does.
    // test: --set op=14 --set T=1101,0101,1000 --set X=111
    // expect Z = 010
    14: MIN(abs(S - 3), X, Z);
    // test: --set op=15 --set T=110,011,100 --set X=101
    // expect Z = 110
    // expect F = 11101,00110,11001
    15: begin Z := MAJ(COL(1, T), COL(2, T), not X); F := CONCAT(X, T, COL(1, T)) end;
    // test: --set op=16 --set T=110 --set n=4
    // expect error: columns 2..4 are out of range: the table has 3 columns
    16: F := TRIM(2, n, T);
    // test: --set op=17 --set T=110
    // expect error: cannot rotate by -1 bits: the count is negative
    17: F := ROL(T, n - 1)
  end
end;
