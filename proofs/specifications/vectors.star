// What the unit vectors must do, a row at a time.

uses serial;

procedure WIDEN(T: table; h: integer; var F: table);
var i: integer;
begin
  assert(h >= SIZE(T));
  BLANK(F, h);
  for i := 1 to PES do PUT(F, i, AT(T, i))
end;

procedure SIGNED_WIDEN(T: table; h: integer; var F: table);
var i: integer;
begin
  assert(h >= SIZE(T));
  BLANK(F, h);
  for i := 1 to PES do PUT_SIGNED(F, i, SIGNED_AT(T, i))
end;

procedure NARROW(T: table; h: integer; var F: table);
var i: integer;
begin
  assert(h <= SIZE(T));
  BLANK(F, h);
  for i := 1 to PES do PUT(F, i, AT(T, i))
end;

procedure SIGNED_NARROW(T: table; h: integer; var F: table);
var i: integer;
begin
  assert(h <= SIZE(T));
  BLANK(F, h);
  for i := 1 to PES do PUT_SIGNED(F, i, SIGNED_AT(T, i))
end;

procedure SIGNED_ADDV(T, R: table; X: slice; var S: table);
var i: integer;
begin
  BLANK(S, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(S, i, SIGNED_AT(T, i) + SIGNED_AT(R, i))
end;

procedure WRAPPING_ADDV(T, R: table; X: slice; var S: table);
var i: integer;
begin
  BLANK(S, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT_WRAPPED(S, i, AT(T, i) + AT(R, i))
end;

procedure WIDE_ADDV(T, R: table; X: slice; var S: table);
var i: integer;
begin
  BLANK(S, SIZE(T) + 1);
  for i := 1 to PES do
    if HAS(X, i) then PUT(S, i, AT(T, i) + AT(R, i))
end;

procedure SIGNED_WIDE_ADDV(T, R: table; X: slice; var S: table);
var i: integer;
begin
  BLANK(S, SIZE(T) + 1);
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(S, i, SIGNED_AT(T, i) + SIGNED_AT(R, i))
end;

procedure SIGNED_SUBTV(T, R: table; X: slice; var S: table);
var i: integer;
begin
  BLANK(S, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(S, i, SIGNED_AT(T, i) - SIGNED_AT(R, i))
end;

procedure WRAPPING_SUBTV(T, R: table; X: slice; var S: table);
var i: integer;
begin
  BLANK(S, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT_WRAPPED(S, i, AT(T, i) - AT(R, i))
end;

procedure WIDE_SUBTV(T, R: table; X: slice; var S: table);
var i: integer;
begin
  BLANK(S, SIZE(T) + 1);
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(S, i, AT(T, i) - AT(R, i))
end;

procedure SIGNED_WIDE_SUBTV(T, R: table; X: slice; var S: table);
var i: integer;
begin
  BLANK(S, SIZE(T) + 1);
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(S, i, SIGNED_AT(T, i) - SIGNED_AT(R, i))
end;

procedure ABSV(T: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, abs(SIGNED_AT(T, i)))
end;

procedure ABSDIFFV(T, R: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, abs(AT(T, i) - AT(R, i)))
end;

procedure ABSDIFFC(T: table; X: slice; v: word; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, abs(AT(T, i) - ORD(v)))
end;

procedure MINV(T, R: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, min(AT(T, i), AT(R, i)))
end;

procedure SIGNED_MINV(T, R: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(F, i, min(SIGNED_AT(T, i), SIGNED_AT(R, i)))
end;

procedure MAXV(T, R: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, max(AT(T, i), AT(R, i)))
end;

procedure SIGNED_MAXV(T, R: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(F, i, max(SIGNED_AT(T, i), SIGNED_AT(R, i)))
end;

procedure SELECT(T, R: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, AT(T, i)) else PUT(F, i, AT(R, i))
end;

function SIGNED_TOTAL(T: table; X: slice): integer;
var i, sum: integer;
begin
  sum := 0;
  for i := 1 to PES do
    if HAS(X, i) then sum := sum + SIGNED_AT(T, i);
  SIGNED_TOTAL := sum
end;

function WIDE_TOTAL(T: table; X: slice; h: integer): word;
var i, sum: integer;
begin
  sum := 0;
  for i := 1 to PES do
    if HAS(X, i) then sum := sum + AT(T, i);
  assert(h >= SIZE(T));
  WIDE_TOTAL := BITS(sum, h)
end;

function SIGNED_WIDE_TOTAL(T: table; X: slice; h: integer): word;
begin
  assert(h >= SIZE(T));
  SIGNED_WIDE_TOTAL := SIGNED_BITS(SIGNED_TOTAL(T, X), h)
end;
