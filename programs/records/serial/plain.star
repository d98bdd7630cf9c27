// The programs on records, a row at a time and on integers. Proofs compare them with these.

uses numbers;

// A row goes after those that are less, and those that are equal and earlier.
procedure SORT(T: table; var Sorted: table);
var i, j, place: integer;
begin
  for i := 1 to PES do
  begin
    place := 1;
    for j := 1 to PES do
      if (AT(T, j) < AT(T, i)) or ((AT(T, j) = AT(T, i)) and (j < i)) then place := place + 1;
    ROW(place, Sorted) := ROW(i, T)
  end
end;

procedure GROUPBY(Key, Value: table; var Keys, Counts, Sums: table; var groups: integer);
var i, key, count, sum, h: integer;
begin
  groups := 0; h := SIZE(Value) + DIGITS_OF(PES);
  for key := 0 to SHL(1, SIZE(Key)) - 1 do
  begin
    count := 0; sum := 0;
    for i := 1 to PES do
      if AT(Key, i) = key then begin count := count + 1; sum := sum + SIGNED_AT(Value, i) end;
    if count > 0 then
    begin
      groups := groups + 1;
      ROW(groups, Keys) := BITS(key, SIZE(Key));
      ROW(groups, Counts) := BITS(count, DIGITS_OF(PES));
      ROW(groups, Sums) := BITS(sum and (SHL(1, h) - 1), h)
    end
  end
end;

procedure HISTOGRAM(Value: table; bins: integer;
                    var Counts: array[1..bins] of integer; var least, most: word);
var i, bin: integer;
begin
  least := ROW(1, Value); most := least;
  for i := 2 to PES do
  begin
    if AT(Value, i) < ORD(least) then least := ROW(i, Value);
    if AT(Value, i) > ORD(most) then most := ROW(i, Value)
  end;
  for i := 1 to PES do
  begin
    if least = most then bin := bins div 2 + 1
    else bin := min((AT(Value, i) - ORD(least)) * bins div (ORD(most) - ORD(least)) + 1, bins);
    Counts[bin] := Counts[bin] + 1
  end
end;

procedure QUERY(Staff: table; r, department, youngest, oldest: integer;
                var Found, Top: slice; var count, payroll, highest: integer);
var record: word; i: integer;
begin
  for i := 1 to PES do
  begin
    record := ROW(i, Staff);
    if (PART(record, 1, r) = department)
       and (youngest <= PART(record, 2, r)) and (PART(record, 2, r) <= oldest) then
    begin
      Found(i) := '1'; count := count + 1;
      payroll := payroll + PART(record, 3, r); highest := max(highest, PART(record, 3, r))
    end
  end;
  for i := 1 to PES do
    if PART(ROW(i, Staff), 3, r) = highest then Top(i) := Found(i)
end;

procedure KNN(Features, Label: table; Query: word; r, neighbours: integer;
              var Nearest: table; var vote: word);
var Square, Place: array[1..PES] of integer; i, j, gap, votes, most, nearest: integer;
begin
  for i := 1 to PES do
    for j := 1 to SIZE(Query) div r do
    begin
      gap := abs(PART(ROW(i, Features), j, r) - PART(Query, j, r));
      Square[i] := Square[i] + gap * gap
    end;
  for i := 1 to PES do
  begin
    for j := 1 to PES do
      if (Square[j] < Square[i]) or ((Square[j] = Square[i]) and (j <= i)) then
        Place[i] := Place[i] + 1;
    if Place[i] <= neighbours then ROW(Place[i], Nearest) := BITS(i, DIGITS_OF(PES))
  end;
  most := 0; nearest := 0;
  for i := 1 to PES do
  begin
    votes := 0;
    for j := 1 to PES do
      if (Place[j] <= neighbours) and (AT(Label, j) = AT(Label, i)) then votes := votes + 1;
    if (votes > most) or ((votes = most) and (Place[i] < nearest)) then
    begin
      most := votes; nearest := Place[i]; vote := ROW(i, Label)
    end
  end
end;

// For records of one feature. Centres are in 256ths.
procedure KMEANS(Features: table; r, clusters: integer;
                 var Cluster: table; var iterations: integer);
var Centre: array[1..clusters] of integer; c, i, farthest, count, sum: integer; moved: boolean;

  function GAP(i, c: integer): integer;
  begin GAP := abs(256 * AT(Features, i) - Centre[c]) end;

  // Of the centres up to `last`.
  function NEAREST(i, last: integer): integer;
  var c, best: integer;
  begin
    best := 1;
    for c := 2 to last do
      if GAP(i, c) < GAP(i, best) then best := c;
    NEAREST := best
  end;

begin
  assume(SIZE(Features) = r);
  Centre[1] := 256 * AT(Features, 1);
  for c := 2 to clusters do
  begin
    farthest := 1;
    for i := 2 to PES do
      if GAP(i, NEAREST(i, c - 1)) > GAP(farthest, NEAREST(farthest, c - 1)) then farthest := i;
    Centre[c] := 256 * AT(Features, farthest)
  end;
  RESIZE(Cluster, DIGITS_OF(clusters));
  repeat
    iterations := iterations + 1; moved := false;
    for i := 1 to PES do
    begin
      moved := moved or (AT(Cluster, i) <> NEAREST(i, clusters));
      ROW(i, Cluster) := BITS(NEAREST(i, clusters), SIZE(Cluster))
    end;
    for c := 1 to clusters do
    begin
      count := 0; sum := 0;
      for i := 1 to PES do
        if AT(Cluster, i) = c then begin count := count + 1; sum := sum + AT(Features, i) end;
      if count > 0 then Centre[c] := (512 * sum + count) div (2 * count)
    end
  until not moved
end;

// A prefix or an address is 32 bits, and then its length in 6.
procedure ROUTES(Prefix: unsigned(38); Hop: table; Address: unsigned(38);
                 var Routed: slice; var Route, Next: table; var count: integer);
var i, j, length, longest: integer;
begin
  count := PES;
  for i := 1 to PES do
  begin
    assume((AT(Address, i) mod 64 = 32) and (AT(Prefix, i) mod 64 <= 32));
    longest := -1;
    for j := 1 to PES do
    begin
      length := AT(Prefix, j) and 63;
      if (length > longest)
         and (SHR(AT(Prefix, j) xor AT(Address, i), max(38 - length, 0)) = 0) then
      begin
        longest := length; Routed(i) := '1';
        ROW(i, Route) := BITS(j, DIGITS_OF(PES)); ROW(i, Next) := ROW(j, Hop)
      end
    end
  end
end;

procedure TPCH6(l_shipdate, l_discount, l_quantity, l_extendedprice: unsigned;
                first, last, least, most, many: word; var revenue: integer);
var i: integer;
begin
  for i := 1 to PES do
    if (ORD(first) <= AT(l_shipdate, i)) and (AT(l_shipdate, i) <= ORD(last))
       and (ORD(least) <= AT(l_discount, i)) and (AT(l_discount, i) <= ORD(most))
       and (AT(l_quantity, i) < ORD(many)) then
      revenue := revenue + AT(l_extendedprice, i) * AT(l_discount, i)
end;

procedure TPCH1(l_returnflag, l_linestatus, l_quantity, l_extendedprice, l_discount, l_tax,
                l_shipdate: unsigned; last, one: word;
                var flag, status, sum_qty, sum_base_price, sum_disc_price, sum_charge, avg_qty,
                    avg_price, avg_disc, count_order: array[1..64] of integer;
                var groups: integer);
var f, s, i, count, quantity, price, discounted, charge, discount, paid: integer;
begin
  for i := 1 to PES do assume(AT(l_discount, i) <= ORD(one), 'no discount is over 100%');
  for f := 0 to SHL(1, SIZE(l_returnflag)) - 1 do
    for s := 0 to SHL(1, SIZE(l_linestatus)) - 1 do
    begin
      count := 0; quantity := 0; price := 0; discounted := 0; charge := 0; discount := 0;
      for i := 1 to PES do
        if (AT(l_returnflag, i) = f) and (AT(l_linestatus, i) = s)
           and (AT(l_shipdate, i) <= ORD(last)) then
        begin
          count := count + 1; quantity := quantity + AT(l_quantity, i);
          price := price + AT(l_extendedprice, i); discount := discount + AT(l_discount, i);
          paid := AT(l_extendedprice, i) * (ORD(one) - AT(l_discount, i));
          discounted := discounted + paid; charge := charge + paid * (ORD(one) + AT(l_tax, i))
        end;
      if count > 0 then
      begin
        groups := groups + 1;
        flag[groups] := f; status[groups] := s; count_order[groups] := count;
        sum_qty[groups] := quantity; sum_base_price[groups] := price;
        sum_disc_price[groups] := discounted; sum_charge[groups] := charge;
        avg_qty[groups] := (2 * quantity * ORD(one) + count) div (2 * count);
        avg_price[groups] := (2 * price * ORD(one) + count) div (2 * count);
        avg_disc[groups] := (2 * discount * ORD(one) + count) div (2 * count)
      end
    end
end;
