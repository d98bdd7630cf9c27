// The steps of AES and SHA-256 as their standards define them, on the integers of one row.
// Proofs compare the programs' routines with these.

function AT(T: table): integer;
begin AT := ORD(ROW(1, T)) end;

// The last k bits of x.
procedure PUT(var T: table; x, k: integer);
begin ROW(1, T) := BITS(x and (SHL(1, k) - 1), k) end;

function ROTATED(x, right, k: integer): integer;
begin ROTATED := SHR(x, right) or SHL(x and (SHL(1, right) - 1), k - right) end;

// The product of polynomials over GF(2), modulo x^8 + x^4 + x^3 + x + 1.
function TIMES(a, b: integer): integer;
var i, product: integer;
begin
  product := 0;
  for i := 7 downto 0 do
  begin
    product := 2 * product;
    if product > $FF then product := (product xor $11B) and $FF;
    if odd(SHR(b, i)) then product := product xor a
  end;
  TIMES := product
end;

function XTIME(Byte: unsigned(8)): unsigned(8);
begin PUT(XTIME, TIMES(AT(Byte), 2), 8) end;

// The inverse, or 0 for 0, and then the affine map.
function SBOX(Byte: unsigned(8)): unsigned(8);
var b, inverse: integer;
begin
  inverse := 0;
  for b := 1 to $FF do
    if TIMES(b, AT(Byte)) = 1 then inverse := b;
  PUT(SBOX, inverse xor ROTATED(inverse, 4, 8) xor ROTATED(inverse, 5, 8)
            xor ROTATED(inverse, 6, 8) xor ROTATED(inverse, 7, 8) xor $63, 8)
end;

function SIGMA(x, a, b, c: integer): integer;
begin SIGMA := ROTATED(x, a, 32) xor ROTATED(x, b, 32) xor ROTATED(x, c, 32) end;

function SMALL_SIGMA(x, a, b, c: integer): integer;
begin SMALL_SIGMA := ROTATED(x, a, 32) xor ROTATED(x, b, 32) xor SHR(x, c) end;

procedure ROUND(a, b, c: unsigned(32); var d: unsigned(32); e, f, g: unsigned(32);
                var h: unsigned(32); Kt: integer; Wt: unsigned(32));
var choice, majority, T1: integer;
begin
  choice := (AT(e) and AT(f)) xor (($FFFFFFFF xor AT(e)) and AT(g));
  majority := (AT(a) and AT(b)) xor (AT(a) and AT(c)) xor (AT(b) and AT(c));
  T1 := AT(h) + SIGMA(AT(e), 6, 11, 25) + choice + Kt + AT(Wt);
  PUT(d, AT(d) + T1, 32);
  PUT(h, T1 + SIGMA(AT(a), 2, 13, 22) + majority, 32)
end;

procedure SCHEDULE(W2, W7, W15: unsigned(32); var W16: unsigned(32));
begin
  PUT(W16, SMALL_SIGMA(AT(W2), 17, 19, 10) + AT(W7) + SMALL_SIGMA(AT(W15), 7, 18, 3) + AT(W16), 32)
end;

// The zero bytes that end a row are no part of its message.
procedure PAD(Message: unsigned; var Block: unsigned(512));
var padded: word(512); i, length: integer;
begin
  length := 0;
  for i := 1 to SIZE(Message) div 8 do
    if SOME(TRIM(8 * i - 7, 8 * i, ROW(1, Message))) then length := 8 * i;
  REP(1, SIZE(Message), ROW(1, Message), padded);
  padded(length + 1) := '1';
  REP(449, 512, BITS(length, 64), padded);
  ROW(1, Block) := padded
end;
