// The records nearest to a query by Euclidean distance, and their commonest label.
//
// Needs:  at least as many records as neighbours. Distances are exact. Of two records that are as
//         near, the earlier comes first, and a tied vote goes to the label of the nearer.
// Source: E. Fix and J. L. Hodges, "Discriminatory analysis", 1951.
// Cost:   O(r^2) for each of d features of r bits, and O(r) a neighbour: at most
//         (9r^2 + 21r + 11h + 8)d + (5h + 4k + 14)neighbours + 5 microsteps, on a PE for each
//         record, where a squared distance has h = 2r + log2(d + 1) bits and a label k.

{$code Features ordered} {$code Query like Features}
{$code Label comparable} {$code vote like Label} {$code Nearest record} {$rows Nearest neighbours}
{$sample --data ../samples/trees.csv --bind Features=height,girth --bind Label=species
         --set Query=24,2 --set neighbours=3}

uses arithmetic, fields, products, vectors;

// Squares holds the square of the distance from each row of X to a point. Both have fields of r bits.
procedure SQUARED_DISTANCES(Features: table; X: slice; point: word; r: integer;
                            var Squares: table);
var
  Feature, Gaps, Products, Terms: table;
  j, h: integer;
begin
  h := 2 * r + BITLENGTH(SIZE(Features) div r);
  for j := 1 to SIZE(Features) div r do
  begin
    TCOPY1(Features, j, r, Feature);
    ABSDIFFC(Feature, X, FIELD(point, j, r), Gaps);
    MULV(Gaps, Gaps, X, Products);
    if j = 1 then WIDEN(Products, h, Squares)
    else begin WIDEN(Products, h, Terms); ADDV(Squares, Terms, X, Squares) end
  end
end;

// Nearest lists the records, from the nearest on.
procedure KNN(Features, Label: table; Query: word; r, neighbours: integer;
              var Nearest: table; var vote: word);
var
  Squares: table;
  Everyone: slice(Features);
  Labelled: slice(Label);
  Chosen, Z: slice;
  label: word;
  i, record, count, votes: integer;
begin
  SET(Everyone); SET(Labelled);
  assert(Everyone = Labelled,
         'there are ', NUMB(Everyone), ' records and ', NUMB(Labelled), ' labels');
  assert(SIZE(Query) = SIZE(Features),
         'the query has ', SIZE(Query) div r, ' of the ', SIZE(Features) div r, ' features');
  assert((1 <= neighbours) and (neighbours <= NUMB(Everyone)),
         'cannot take ', neighbours, ' neighbours from ', NUMB(Everyone), ' records');
  SQUARED_DISTANCES(Features, Everyone, Query, r, Squares);
  CLR(Chosen);
  for i := 1 to neighbours do
  begin
    MIN(Squares, Everyone xor Chosen, Z);
    record := FND(Z);
    Chosen(record) := '1';
    ROW(i, Nearest) := BITS(record, BITLENGTH(SIZE(Z)))
  end;
  votes := 0;
  for i := 1 to neighbours do
  begin
    label := ROW(ORD(ROW(i, Nearest)), Label);
    MATCH(Label, Chosen, label, Z);
    count := NUMB(Z);
    if count > votes then begin votes := count; vote := label end
  end
end;

// test:
// expect Nearest = [7, 9, 1]
// expect vote = oak
// expect microsteps <= (9*r^2 + 43*r + 30)*2 + (10*r + 32)*neighbours + 5
// test: --set neighbours=11
// expect error: cannot take 11 neighbours from 10 records

// prove: --rows 4 --bits 2 --set Features=?4 --set Query=?4 --set neighbours=1..3 --against serial/plain:KNN --bound '(9*r^2 + 43*r + 30)*2 + (10*r + 4*k + 24)*neighbours + 5'
