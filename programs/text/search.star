// Finds every place where a pattern stands in a text.
//
// Needs:  a pattern that is not empty. Matches may overlap, and case counts.
// Source: string search by content, a classic use of an associative processor.
// Cost:   O(k) for each of the pattern's c characters, however long the text is: at most
//         (4k + 4)c + 4 microsteps, on a PE for each character of k bits.

{$code Text, Pattern text}
{$sample --set Text=@../samples/shells.txt --set Pattern=she}

// Found marks where each match starts.
procedure SEARCH(Text, Pattern: table; var Found: slice; var count: integer);
var
  Anywhere: slice(Text);
  Letters: slice(Pattern);
  i: integer;
begin
  SET(Anywhere); SET(Letters);
  assert(SOME(Letters), 'the pattern is empty');
  i := NUMB(Letters);
  MATCH(Text, Anywhere, ROW(i, Pattern), Found);
  // Found marks where the pattern's characters from i on stand.
  while (i > 1) and SOME(Found) do
  begin
    i := i - 1;
    SHIFT(Found, up, 1);
    MATCH(Text, Found, ROW(i, Pattern), Found)
  end;
  count := NUMB(Found)
end;

// test:
// expect Found = [1, 15, 40, 47]
// expect microsteps <= (4*size(Text) + 4)*3 + 4
// test: --set Text=banana --set Pattern=ana
// expect Found = [2, 4]
// test: --set Text=an --set Pattern=banana
// expect count = 0
// test: --set Pattern=
// expect error: the pattern is empty

// prove: --rows 8 --bits 4 --against serial/plain:SEARCH --bound '(4*k + 4)*n + 4'
// prove: --rows 12 --bits 2 --set Pattern=raw:01,10,01 --against serial/plain:SEARCH --bound '(4*k + 4)*3 + 4'
