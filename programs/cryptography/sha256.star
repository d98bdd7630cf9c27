// The SHA-256 digest of a message in each row.
//
// Needs:  messages of at most 55 bytes, so that each is one block. With --entry HASH it takes
//         blocks that are padded already.
// Source: NIST, FIPS 180-4, "Secure Hash Standard", 2015, sections 4.1.2, 5.1.1 and 6.2.
// Cost:   O(1), however many messages there are: at most 272,000 microsteps, on a PE for each.

{$code Message bytes} {$code Digest hex}
{$sample --set Message=[abc,STAR,associative]}

const
  // The first 32 bits of the fractions of the square roots of the first 8 primes.
  H0: array[0..7] of integer = (
    $6A09E667, $BB67AE85, $3C6EF372, $A54FF53A, $510E527F, $9B05688C, $1F83D9AB, $5BE0CD19);
  // Those of the cube roots of the first 64.
  K: array[0..63] of integer = (
    $428A2F98, $71374491, $B5C0FBCF, $E9B5DBA5, $3956C25B, $59F111F1, $923F82A4, $AB1C5ED5,
    $D807AA98, $12835B01, $243185BE, $550C7DC3, $72BE5D74, $80DEB1FE, $9BDC06A7, $C19BF174,
    $E49B69C1, $EFBE4786, $0FC19DC6, $240CA1CC, $2DE92C6F, $4A7484AA, $5CB0A9DC, $76F988DA,
    $983E5152, $A831C66D, $B00327C8, $BF597FC7, $C6E00BF3, $D5A79147, $06CA6351, $14292967,
    $27B70A85, $2E1B2138, $4D2C6DFC, $53380D13, $650A7354, $766A0ABB, $81C2C92E, $92722C85,
    $A2BFE8A1, $A81A664B, $C24B8B70, $C76C51A3, $D192E819, $D6990624, $F40E3585, $106AA070,
    $19A4C116, $1E376C08, $2748774C, $34B0BCB5, $391C0CB3, $4ED8AA4A, $5B9CCA4F, $682E6FF3,
    $748F82EE, $78A5636F, $84C87814, $8CC70208, $90BEFFFA, $A4506CEB, $BEF9A3F7, $C67178F2);

// The standard then moves each variable to the next letter. Here the caller moves the letters, so
// the new e is left in d, and the new a in h.
procedure ROUND(a, b, c: unsigned(32); var d: unsigned(32); e, f, g: unsigned(32);
                var h: unsigned(32); Kt: integer; Wt: unsigned(32));
var Sigma0, Sigma1, Ch, Maj, T1: unsigned(32);
begin
  Sigma0 := ROR(a, 2) xor ROR(a, 13) xor ROR(a, 22);
  Sigma1 := ROR(e, 6) xor ROR(e, 11) xor ROR(e, 25);
  Ch := (e and f) xor (not e and g);
  Maj := (a and b) xor (c and (a xor b));
  T1 := WRAP(h + Sigma1 + Ch + Kt + Wt, 32);
  d := WRAP(d + T1, 32);
  h := WRAP(T1 + Sigma0 + Maj, 32)
end;

// Word t of the message schedule takes the place of word t - 16. W2 is word t - 2, and so on.
procedure SCHEDULE(W2, W7, W15: unsigned(32); var W16: unsigned(32));
var sigma0, sigma1: unsigned(32);
begin
  sigma0 := ROR(W15, 7) xor ROR(W15, 18) xor SHR(W15, 3);
  sigma1 := ROR(W2, 17) xor ROR(W2, 19) xor SHR(W2, 10);
  W16 := WRAP(sigma1 + W7 + sigma0 + W16, 32)
end;

procedure HASH(Block: unsigned(512); var Digest: unsigned(256));
var
  W: array[0..15] of unsigned(32);  // word t of the schedule is W[t mod 16]
  V: array[0..7] of unsigned(32);   // the working variables
  i, t: integer;
begin
  for i := 0 to 7 do V[i] := H0[i];
  for t := 0 to 63 do
  begin
    if t < 16 then W[t] := TRIM(32 * t + 1, 32 * t + 32, Block)
    else SCHEDULE(W[(t - 2) mod 16], W[(t - 7) mod 16], W[(t - 15) mod 16], W[t mod 16]);
    i := 64 - t;
    ROUND(V[i mod 8], V[(i + 1) mod 8], V[(i + 2) mod 8], V[(i + 3) mod 8], V[(i + 4) mod 8],
          V[(i + 5) mod 8], V[(i + 6) mod 8], V[(i + 7) mod 8], K[t], W[t mod 16])
  end;
  for i := 0 to 7 do TCOPY2(WRAP(V[i] + H0[i], 32), i + 1, 32, Digest)
end;

// A block is the message, a 1, zeros, and the message's length in bits.
procedure PAD(Message: unsigned; var Block: unsigned(512));
var Length: unsigned; bytes, i: integer;
begin
  bytes := SIZE(Message) div 8;
  Length := 0;
  for i := 1 to bytes do Length[TRIM(8 * i - 7, 8 * i, Message) <> 0] := i;
  assert(bytes <= 55, 'message ', FND(Length > 55), ' has more than the 55 bytes of a block');
  Block := SHL(Message, 512 - SIZE(Message)) or SHL(Length, 3);
  for i := 0 to bytes do COL(8 * i + 1, Block) := COL(8 * i + 1, Block) or (Length = i)
end;

procedure SHA256(Message: unsigned; var Digest: unsigned(256));
var Block: unsigned(512);
begin
  PAD(Message, Block);
  HASH(Block, Digest)
end;

// test: --set Message=abc
// expect Digest = [ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad]
// expect microsteps <= 272000
// test: --set Message=[a,12345678901234567890123456789012345678901234567890123456]
// expect error: message 2 has more than the 55 bytes

// prove: --rows 1 --entry ROUND --set Kt=0..4294967295 --against serial/plain:ROUND
// prove: --rows 1 --entry SCHEDULE --against serial/plain:SCHEDULE
// prove: --rows 1 --bits 440 --entry PAD --against serial/plain:PAD
