// What the unit tables must do, a row at a time.

uses serial;

procedure TAND(T, R: table; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do PUT(F, i, AT(T, i) and AT(R, i))
end;

procedure TOR(T, R: table; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do PUT(F, i, AT(T, i) or AT(R, i))
end;

procedure TXOR(T, R: table; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do PUT(F, i, AT(T, i) xor AT(R, i))
end;

procedure TNOT(T: table; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do PUT(F, i, SHL(1, SIZE(T)) - 1 - AT(T, i))
end;

procedure ROW_ONES(T: table; var F: table);
var i: integer;
begin
  BLANK(F, DIGITS_OF(SIZE(T)));
  for i := 1 to PES do PUT(F, i, NUMB(ROW(i, T)))
end;

procedure TSHIFT(T: table; i: integer; var F: table);
var j: integer;
begin
  BLANK(F, SIZE(T));
  for j := 1 to PES do
    if (1 <= j + i) and (j + i <= PES) then PUT(F, j + i, AT(T, j))
end;

procedure PREFIX_SUM(T: table; X: slice; var F: table);
var i, h, sum: integer;
begin
  h := 0;
  while SHL(1, h) < PES do h := h + 1;
  BLANK(F, SIZE(T) + h); sum := 0;
  for i := 1 to PES do
  begin
    if HAS(X, i) then sum := sum + AT(T, i);
    PUT(F, i, sum)
  end
end;

procedure TCOPY3(T: table; j, h: integer; var F: table);
var i: integer;
begin
  assert((j >= 1) and (h >= 0) and (j + h - 1 <= PES));
  BLANK(F, SIZE(T));
  for i := 1 to h do PUT(F, i, AT(T, j + i - 1))
end;

procedure TCOPY4(T: table; j, h: integer; var F: table);
var i: integer;
begin
  assert((j >= 1) and (h >= 0) and (j + h - 1 <= PES));
  if SIZE(F) = 0 then BLANK(F, SIZE(T));
  for i := 1 to h do PUT(F, j + i - 1, AT(T, i))
end;

procedure WTRANS(w: word; h: integer; var R: table);
var i: integer;
begin
  assert(SIZE(w) mod h = 0);
  BLANK(R, h);
  for i := 1 to SIZE(w) div h do PUT_WRAPPED(R, i, SHR(ORD(w), SIZE(w) - i * h))
end;

procedure STRIDE(i: integer; var Z: slice);
var j: integer;
begin
  assert(i >= 1);
  for j := 1 to PES do MARK(Z, j, (j - 1) mod i = 0)
end;
