// What the unit products must do, a row at a time.

uses serial;

procedure MULV(T, R: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T) + SIZE(R));
  for i := 1 to PES do
    if HAS(X, i) then PUT(F, i, AT(T, i) * AT(R, i))
end;

procedure SIGNED_MULV(T, R: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T) + SIZE(R));
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(F, i, SIGNED_AT(T, i) * SIGNED_AT(R, i))
end;

procedure WRAPPING_MULV(T, R: table; X: slice; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT_WRAPPED(F, i, AT(T, i) * AT(R, i))
end;

procedure DIVV(T, R: table; X: slice; var Q, M: table);
var i: integer;
begin
  BLANK(Q, SIZE(T)); BLANK(M, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then
    begin
      PUT(Q, i, AT(T, i) div AT(R, i)); PUT(M, i, AT(T, i) mod AT(R, i))
    end
end;
