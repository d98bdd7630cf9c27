// Query 1 of TPC-H: sums and averages of the items shipped, by return flag and line status.
//
// Needs:  seven columns of the table lineitem. The default date is that of the query's validation.
//         Sums are exact, and must fit an integer in units of their last decimal. Averages are
//         rounded, and have as many more decimals than their column as the rates have.
// Source: Transaction Processing Performance Council, "TPC Benchmark H", query 1.
// Cost:   O(kh) for prices of k bits and rates of h, and O(k) a group, however many records there
//         are: at most 18kh + 9h^2 + 21h + 35 + (22k + 12h + 16)g microsteps for g groups, where no
//         column has more than k bits.

{$code last like l_shipdate} {$code l_tax, one like l_discount}
{$code flag like l_returnflag} {$code status like l_linestatus}
{$code sum_qty like l_quantity} {$code avg_qty like l_quantity * one}
{$code sum_base_price like l_extendedprice} {$code sum_disc_price like l_extendedprice * one}
{$code sum_charge like l_extendedprice * one * one} {$code avg_price like l_extendedprice * one}
{$code avg_disc like l_discount * one}
{$rows flag, status, sum_qty, sum_base_price, sum_disc_price, sum_charge, avg_qty, avg_price,
       avg_disc, count_order groups}
{$default last=1998-09-02 one=1}
{$sample --data ../samples/lineitem.csv}

uses arithmetic;

const MostGroups = 64;

// `one` is the number 1 in the units of the rates, such as 100.
procedure TPCH1(l_returnflag, l_linestatus, l_quantity, l_extendedprice, l_discount, l_tax,
                l_shipdate: unsigned; last, one: word;
                var flag, status, sum_qty, sum_base_price, sum_disc_price, sum_charge, avg_qty,
                    avg_price, avg_disc, count_order: array[1..MostGroups] of integer;
                var groups: integer);
var
  Left: slice(l_shipdate);  // the records that are in no group yet
  Group: slice;
  Kept, Discounted, Charge: unsigned;
  count: integer;

  function AVERAGE(sum: integer): integer;
  begin AVERAGE := (sum * ORD(one) + count div 2) div count end;

begin
  Kept := one - l_discount;
  Discounted := l_extendedprice * Kept;
  Charge := Discounted * (one + l_tax);
  Left := l_shipdate <= last;
  groups := 0;
  while SOME(Left) do
  begin
    MIN(CONCAT(l_returnflag, l_linestatus), Left, Group);
    Left := Left xor Group;
    groups := groups + 1;
    assert(groups <= MostGroups, 'there are more than ', MostGroups, ' groups');
    flag[groups] := ORD(ROW(FND(Group), l_returnflag));
    status[groups] := ORD(ROW(FND(Group), l_linestatus));
    count := NUMB(Group);
    count_order[groups] := count;
    sum_qty[groups] := TOTAL(l_quantity, Group);
    sum_base_price[groups] := TOTAL(l_extendedprice, Group);
    sum_disc_price[groups] := TOTAL(Discounted, Group);
    sum_charge[groups] := TOTAL(Charge, Group);
    avg_qty[groups] := AVERAGE(sum_qty[groups]);
    avg_price[groups] := AVERAGE(sum_base_price[groups]);
    avg_disc[groups] := AVERAGE(TOTAL(l_discount, Group))
  end
end;

// test:
// expect flag = [A, N, N, R]
// expect status = [F, F, O, F]
// expect count_order = [2, 1, 2, 3]
// expect sum_qty = [35, 26, 58, 43]
// expect avg_qty = [17.5, 26, 29, 14.33]
// expect sum_charge = [51943.1025, 32681.188176, 77288.27628, 51305.786672]
// expect microsteps <= (18*7 + 22*4)*size(l_extendedprice) + 9*7^2 + (21 + 12*4)*7 + 35 + 16*4
// test: --set last=1990-01-01
// expect groups = 0

// prove: --rows 2 --bits 1 --against serial/plain:TPCH1 --bound '27*k^2 + 21*k + 35 + (34*k + 16)*groups'
