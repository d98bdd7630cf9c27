// The programs on text, a character at a time. Proofs compare them with these.

procedure SEARCH(Text, Pattern: table; var Found: slice; var count: integer);
var InText: slice(Text); InPattern: slice(Pattern); i, j: integer;
begin
  SET(InText); SET(InPattern);
  for i := 1 to NUMB(InText) - NUMB(InPattern) + 1 do
  begin
    Found(i) := '1';
    for j := 1 to NUMB(InPattern) do
      if ROW(i + j - 1, Text) <> ROW(j, Pattern) then Found(i) := '0';
    count := count + ORD(Found(i))
  end
end;

procedure ALIGN(A, B: table; var score: integer);
var
  InA: slice(A);
  InB: slice(B);
  Last, Here: array[0..SIZE(InB)] of integer;  // the scores that end at characters i - 1 and i of A
  i, j, pair: integer;
begin
  SET(InA); SET(InB);
  for i := 1 to NUMB(InA) do
  begin
    Last := Here;
    for j := 1 to NUMB(InB) do
    begin
      if ROW(i, A) = ROW(j, B) then pair := 2 else pair := -1;
      Here[j] := max(max(0, Last[j - 1] + pair), max(Last[j], Here[j - 1]) - 1);
      score := max(score, Here[j])
    end
  end
end;
