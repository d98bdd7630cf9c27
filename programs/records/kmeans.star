// Parts records into clusters around their means, by Lloyd's iteration.
//
// Needs:  at least as many records as clusters. The first centre is the first record, and each
//         next one the record farthest from those so far. A mean is rounded to 1/256 of the
//         features' last digit, and a tie goes to the lower cluster. It ends when no record moves.
// Source: S. P. Lloyd, "Least squares quantization in PCM", 1982; the start is T. F. Gonzalez's,
//         "Clustering to minimize the maximum intercluster distance", 1985.
// Cost:   O(r^2) for each cluster and each of d features of r bits, however many records there
//         are: at most (9h^2 + 75h + 300)d microsteps a cluster and iteration, where h = r + 8.

{$code Features ordered} {$code Cluster unsigned}
{$sample --data ../samples/trees.csv --bind Features=height,girth --set clusters=3}

uses arithmetic, knn, vectors;

const
  fraction = 8;  // the bits of a centre after the features' last digit
  carries = 32;  // the bits that a sum needs beyond those of its terms, on any number of PEs

// The mean of the rows of X, which are not none, rounded to the nearest.
function MEAN(T: table; X: slice): word;
var
  sum: word;
  quotient: word(SIZE(T));
  count, rest, j: integer;
begin
  sum := WIDE_TOTAL(T, X, carries + SIZE(T));
  count := NUMB(X); rest := ORD(TRIM(1, carries, sum));
  for j := 1 to SIZE(T) do
  begin
    rest := 2 * rest + ORD(sum(carries + j));
    if rest >= count then begin rest := rest - count; quotient(j) := '1' end
  end;
  if 2 * rest >= count then MEAN := ADD(quotient, BITS(1, SIZE(T))) else MEAN := quotient
end;

// Cluster numbers the clusters from 1.
procedure KMEANS(Features: table; r, clusters: integer;
                 var Cluster: table; var iterations: integer);
var
  Points: table;   // the features, with fields of h bits
  Centres: table;  // a row for each cluster
  Least: table;    // the squared distance from each record to the nearest centre so far
  Feature, Before: table;
  Everyone: slice(Features);
  Z: slice;
  c, j, h: integer;

  // Gives centre c the records that are nearer to it than to those before it.
  procedure ATTRACT(c: integer);
  var Squares: table; Nearer: slice;
  begin
    SQUARED_DISTANCES(Points, Everyone, ROW(c, Centres), h, Squares);
    if c = 1 then Nearer := Everyone else SETMIN(Squares, Least, Everyone, Nearer);
    TMERGE(Squares, Nearer, Least);
    WMERGE(BITS(c, BITLENGTH(clusters)), Nearer, Cluster)
  end;

  // Moves centre c to the mean of its records, if it has any.
  procedure RECENTRE(c: integer);
  var Feature: table; Members: slice; centre: word(Points); j: integer;
  begin
    MATCH(Cluster, Everyone, BITS(c, SIZE(Cluster)), Members);
    if ZERO(Members) then exit;
    for j := 1 to SIZE(Points) div h do
    begin
      TCOPY1(Points, j, h, Feature);
      REP((j - 1) * h + 1, j * h, MEAN(Feature, Members), centre)
    end;
    ROW(c, Centres) := centre
  end;

begin
  SET(Everyone);
  assert((1 <= clusters) and (clusters <= NUMB(Everyone)),
         'cannot make ', clusters, ' clusters of ', NUMB(Everyone), ' records');
  h := r + fraction;
  for j := 1 to SIZE(Features) div r do
  begin
    TCOPY1(Features, j, r, Feature); RESIZE(Feature, h);
    TCOPY2(Feature, j, h, Points)
  end;
  ROW(1, Centres) := ROW(1, Points); ATTRACT(1);
  for c := 2 to clusters do
  begin
    MAX(Least, Everyone, Z);
    ROW(c, Centres) := ROW(FND(Z), Points); ATTRACT(c)
  end;
  iterations := 1;
  repeat
    Before := Cluster;
    for c := 1 to clusters do RECENTRE(c);
    for c := 1 to clusters do ATTRACT(c);
    iterations := iterations + 1;
    HIT(Cluster, Before, Everyone, Z)
  until Z = Everyone
end;

// test:
// expect Cluster = [1, 2, 3, 1, 3, 2, 1, 2, 3, 1]
// expect iterations = 3
// expect microsteps <= (9*(r + 8)^2 + 75*(r + 8) + 300)*2*clusters*3
// test: --set clusters=11
// expect error: cannot make 11 clusters of 10 records

// prove: --rows 4 --bits 2 --set clusters=2 --against serial/plain:KMEANS --bound '(9*(r + 8)^2 + 75*(r + 8) + 300)*clusters*iterations'
