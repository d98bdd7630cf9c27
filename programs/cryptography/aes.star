// Encrypts a block in each row with AES-128.
//
// Needs:  blocks of 16 bytes, and one key for all of them or a key for each.
// Source: NIST, FIPS 197, "Advanced Encryption Standard", 2001, section 5. The S-box inverts in a
//         tower of fields, after V. Rijmen, "Efficient implementation of the Rijndael S-box", 2000.
// Cost:   O(1), however many blocks there are: at most 156,000 microsteps, on a PE for each.

{$code Plain, Key, Cipher hex}
{$sample --set Plain=[3243f6a8885a308d313198a2e0370734,00112233445566778899aabbccddeeff]
         --set Key=2b7e151628aed2a6abf7158809cf4f3c}

// GF(16) is the polynomials over GF(2) modulo x^4 + x + 1. The tower is those over GF(16) modulo
// y^2 + y + $E, and writes hy + l as the nibbles h and l. It is the standard's field, in which x
// is $5D and y is $1F. These are matrices over GF(2), with a row of bits in each item.
const
  IntoTower: array[1..8] of integer = ($A0, $0C, $72, $AE, $C6, $94, $CC, $43);
  // Back to the standard's field, and through the matrix of the S-box's affine map.
  OutOfTower: array[1..8] of integer = ($86, $B0, $8E, $9D, $03, $37, $81, $63);
  NormSquares: array[1..4] of integer = ($38, $BA, $14, $65);  // the norm's $E h^2 + l^2
  Square: array[1..4] of integer = (%1000, %1010, %0100, %0101);
  FourthPower: array[1..4] of integer = (%1000, %1100, %1010, %1111);
  Rcon: array[1..10] of integer = ($01, $02, $04, $08, $10, $20, $40, $80, $1B, $36);

// The matrix M times the bits of each row of A.
function MAPPED(M: array of integer; A: unsigned): unsigned;
var Sum: slice; i, j: integer;
begin
  for i := 1 to high(M) do
  begin
    CLR(Sum);
    for j := 1 to SIZE(A) do
      if odd(SHR(M[i], SIZE(A) - j)) then Sum := Sum xor COL(j, A);
    COL(i, MAPPED) := Sum
  end
end;

// The product in GF(16).
function TIMES(A, B: unsigned(4)): unsigned(4);
var a0, a1, a2, a3, b0, b1, b2, b3, a03, a23, a12: slice;
begin
  a3 := COL(1, A); a2 := COL(2, A); a1 := COL(3, A); a0 := COL(4, A);
  b3 := COL(1, B); b2 := COL(2, B); b1 := COL(3, B); b0 := COL(4, B);
  a03 := a0 xor a3; a23 := a2 xor a3; a12 := a1 xor a2;
  COL(1, TIMES) := (a3 and b0) xor (a2 and b1) xor (a1 and b2) xor (a03 and b3);
  COL(2, TIMES) := (a2 and b0) xor (a1 and b1) xor (a03 and b2) xor (a23 and b3);
  COL(3, TIMES) := (a1 and b0) xor (a03 and b1) xor (a23 and b2) xor (a12 and b3);
  COL(4, TIMES) := (a0 and b0) xor (a3 and b1) xor (a2 and b2) xor (a1 and b3)
end;

// The inverse of hy + l is (hy + h + l) / N, where the norm N is in GF(16), and so 1 / N = N^14.
function SBOX(Byte: unsigned(8)): unsigned(8);
var T: unsigned(8); H, L, N, N2, N14: unsigned(4);
begin
  T := MAPPED(IntoTower, Byte);
  H := SHR(T, 4); L := WRAP(T, 4);
  N := MAPPED(NormSquares, T) xor TIMES(H, L);
  N2 := MAPPED(Square, N);
  N14 := TIMES(N2, MAPPED(FourthPower, TIMES(N2, N)));
  SBOX := MAPPED(OutOfTower, CONCAT(TIMES(H, N14), TIMES(H xor L, N14))) xor $63
end;

// The product with x in the standard's field.
function XTIME(Byte: unsigned(8)): unsigned(8);
var Doubled: unsigned(8);
begin
  Doubled := WRAP(SHL(Byte, 1), 8);
  Doubled[COL(1, Byte)] := Doubled xor $1B;
  XTIME := Doubled
end;

// Byte 4c + r of a block is in row r and column c of the standard's state.
procedure ENCRYPT(Plain, Key: unsigned(128); var Cipher: unsigned(128));
var State, Shifted, RoundKey: array[0..15] of unsigned(8); round, i: integer;

  // The byte that is `by` rows below byte i, round its column.
  function BELOW(i, by: integer): integer;
  begin BELOW := i - i mod 4 + (i + by) mod 4 end;

  procedure EXPAND_KEY;
  var i: integer;
  begin
    for i := 0 to 3 do RoundKey[i] := RoundKey[i] xor SBOX(RoundKey[BELOW(12 + i, 1)]);
    RoundKey[0] := RoundKey[0] xor Rcon[round];
    for i := 4 to 15 do RoundKey[i] := RoundKey[i] xor RoundKey[i - 4]
  end;

  // Byte i after MixColumns, which is 2a + 3b + c + d.
  function MIXED(i: integer): unsigned(8);
  begin
    MIXED := XTIME(Shifted[i] xor Shifted[BELOW(i, 1)])
             xor Shifted[BELOW(i, 1)] xor Shifted[BELOW(i, 2)] xor Shifted[BELOW(i, 3)]
  end;

begin
  for i := 0 to 15 do
  begin
    RoundKey[i] := TRIM(8 * i + 1, 8 * i + 8, Key);
    State[i] := TRIM(8 * i + 1, 8 * i + 8, Plain) xor RoundKey[i]
  end;
  for round := 1 to 10 do
  begin
    EXPAND_KEY;
    for i := 0 to 15 do Shifted[i] := SBOX(State[5 * i mod 16]);  // ShiftRows, and SubBytes
    for i := 0 to 15 do
      if round < 10 then State[i] := MIXED(i) xor RoundKey[i]
      else TCOPY2(Shifted[i] xor RoundKey[i], i + 1, 8, Cipher)
  end
end;

procedure AES(Plain, Key: unsigned(128); var Cipher: unsigned(128));
var Blocks: slice(Plain); Keys: slice(Key); Keyed: unsigned(128);
begin
  SET(Blocks); SET(Keys);
  if Keys = Blocks then ENCRYPT(Plain, Key, Cipher)
  else
  begin
    assert(NUMB(Keys) = 1, 'there are ', NUMB(Blocks), ' blocks and ', NUMB(Keys), ' keys');
    Keyed := ROW(1, Key);
    ENCRYPT(Plain, Keyed, Cipher)
  end
end;

// The example of the standard's appendix B is the first block.
// test:
// expect Cipher = [3925841d02dc09fbdc118597196a0b32, 8df4e9aac5c7573a27d8d055d6e4d64b]
// expect microsteps <= 156000
// test: --set Key=[1,2,3]
// expect error: there are 2 blocks and 3 keys

// prove: --rows 1 --entry SBOX --against serial/plain:SBOX
// prove: --rows 1 --entry XTIME --against serial/plain:XTIME
// prove: --rows 1 --bound 156000
