// What the unit arithmetic must do, a row at a time.

uses serial;

function BITLENGTH(i: integer): integer;
begin
  BITLENGTH := DIGITS_OF(i)
end;

function TOTAL(T: table; X: slice): integer;
var i, sum: integer;
begin
  sum := 0;
  for i := 1 to PES do
    if HAS(X, i) then sum := sum + AT(T, i);
  TOTAL := sum
end;

procedure SATURATED_ADDC(T: table; X: slice; v: word; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, min(AT(T, i) + ORD(v), SHL(1, SIZE(T)) - 1))
end;

procedure SATURATED_SUBTC(T: table; X: slice; v: word; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, max(AT(T, i) - ORD(v), 0))
end;

procedure MULC(T: table; X: slice; v: word; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T) + SIZE(v));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, AT(T, i) * ORD(v))
end;
