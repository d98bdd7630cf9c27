// What the unit signed must do, a row at a time.

uses serial;

procedure SIGNED_ADDC(T: table; X: slice; v: word; var F: table);
var i: integer;
begin
  BLANK(F, SIZE(T));
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(F, i, SIGNED_AT(T, i) + SIGNED_ORD(v))
end;

procedure SIGNED_SETMIN(F, T: table; j: integer; X: slice; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Z, i, (SIGNED_AT(F, i) < SIGNED_ORD(PART(T, i, j, F))) and HAS(X, i))
end;

procedure SIGNED_SETMAX(F, T: table; j: integer; X: slice; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Z, i, (SIGNED_AT(F, i) > SIGNED_ORD(PART(T, i, j, F))) and HAS(X, i))
end;

// Outputs are compared whole, so this also says what is left in the rows that are unspecified.
procedure SIGNED_OFFER(R: table; X: slice; v: word; T: table; j: integer;
                       var F: table; var Z: slice);
var i: integer;
begin
  BLANK(F, SIZE(R));
  for i := 1 to PES do
    if HAS(X, i) then PUT_SIGNED(F, i, SIGNED_AT(R, i) + SIGNED_ORD(v))
    else PUT_WRAPPED(F, i, AT(R, i) + ORD(v));
  SIGNED_SETMIN(F, T, j, X, Z)
end;
