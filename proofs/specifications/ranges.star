// What the unit ranges must do, a row at a time.

uses serial;

procedure BETWEEN(T: table; X: slice; v, w: word; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Z, i, (ORD(v) <= AT(T, i)) and (AT(T, i) <= ORD(w)) and HAS(X, i))
end;

procedure MASKED_MATCH(T: table; X: slice; v, w: word; var Z: slice);
var i: integer;
begin
  for i := 1 to PES do MARK(Z, i, ((AT(T, i) and ORD(w)) = (ORD(v) and ORD(w))) and HAS(X, i))
end;

procedure NEXT_HIGHER(T: table; X: slice; v: word; var Z: slice);
var i, j: integer;
begin
  for i := 1 to PES do
  begin
    MARK(Z, i, HAS(X, i) and (AT(T, i) > ORD(v)));
    for j := 1 to PES do
      if HAS(X, j) and (AT(T, j) > ORD(v)) and (AT(T, j) < AT(T, i)) then Z(i) := '0'
  end
end;

procedure NEXT_LOWER(T: table; X: slice; v: word; var Z: slice);
var i, j: integer;
begin
  for i := 1 to PES do
  begin
    MARK(Z, i, HAS(X, i) and (AT(T, i) < ORD(v)));
    for j := 1 to PES do
      if HAS(X, j) and (AT(T, j) < ORD(v)) and (AT(T, j) > AT(T, i)) then Z(i) := '0'
  end
end;
