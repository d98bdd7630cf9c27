// What proofs.py proves: two serial references, and two procedures with their properties.

procedure Sums(T, R: table; X: slice; var S: table);
var i, sum: integer;
begin
  RESIZE(S, SIZE(T));
  for i := 1 to SIZE(X) do
    if X(i) = '1' then ROW(i, S) := BITS(ORD(ROW(i, T)) + ORD(ROW(i, R)), SIZE(T))
end;

procedure Products(T, R: table; X: slice; var F: table);
var i: integer;
begin
  RESIZE(F, SIZE(T) + SIZE(R));
  for i := 1 to SIZE(X) do
    if X(i) = '1' then ROW(i, F) := BITS(ORD(ROW(i, T)) * ORD(ROW(i, R)), SIZE(F))
end;

// A row is marked just if it takes part, and none that takes part is below it.
procedure CheckedMIN(T: table; X: slice; var Z: slice);

  function MarksRightly: boolean;
  var i, j: integer; isLeast: boolean;
  begin
    for i := 1 to SIZE(X) do
    begin
      isLeast := X(i) = '1';
      for j := 1 to SIZE(X) do
        if (X(j) = '1') and (ORD(ROW(j, T)) < ORD(ROW(i, T))) then isLeast := false;
      if isLeast <> (Z(i) = '1') then exit
    end;
    MarksRightly := true
  end;

begin
  MIN(T, X, Z);
  assert(MarksRightly)
end;

// With positive weights, these are the shortest distances: 0 at s, no arc improves on one, and
// each other that is not inf is reached by some arc.
function AreDistances(T, D: table; s, r: integer; inf: word): boolean;
var i, j, offer: integer; isReached: boolean;
begin
  for j := 1 to SIZE(T) div r do
  begin
    isReached := (j = s) or (ROW(j, D) = inf);
    for i := 1 to SIZE(T) div r do
    begin
      offer := ORD(ROW(i, D)) + ORD(TRIM((i - 1) * r + 1, i * r, ROW(j, T)));
      assert(ORD(ROW(j, D)) <= offer);
      if (i <> j) and (offer = ORD(ROW(j, D))) then isReached := true
    end;
    assert(isReached)
  end;
  AreDistances := ORD(ROW(s, D)) = 0
end;
