// What the serial procedures here share. Proofs give them as many PEs as rows, unless they say so.

function PES: integer;
var X: slice;
begin PES := SIZE(X) end;

// Row i of T.
function AT(T: table; i: integer): integer;
begin AT := ORD(ROW(i, T)) end;

function SIGNED_AT(T: table; i: integer): integer;
begin SIGNED_AT := AT(T, i) - SHL(ORD(ROW(i, T)(1)), SIZE(T)) end;

// Field j of w, where each has r bits.
function PART(w: word; j, r: integer): integer;
begin PART := ORD(TRIM((j - 1) * r + 1, j * r, w)) end;

// The bits that hold 0 to n.
function DIGITS_OF(n: integer): integer;
begin
  if n < 2 then DIGITS_OF := 1 else DIGITS_OF := 1 + DIGITS_OF(n div 2)
end;
