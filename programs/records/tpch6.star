// Query 6 of TPC-H: the revenue that was lost to some discounts on small orders.
//
// Needs:  four columns of the table lineitem. The defaults are those of the query's validation.
// Source: Transaction Processing Performance Council, "TPC Benchmark H", query 6.
// Cost:   O(kh) for prices of k bits and discounts of h, however many records there are: at most
//         9kh + 6k + 12h + 20 microsteps, where no column has more than k bits.

{$code first, last like l_shipdate} {$code least, most like l_discount}
{$code many like l_quantity} {$code revenue like l_extendedprice * l_discount}
{$default first=1994-01-01 last=1994-12-31 least=0.05 most=0.07 many=24}
{$sample --data ../samples/lineitem.csv}

uses arithmetic;

procedure TPCH6(l_shipdate, l_discount, l_quantity, l_extendedprice: unsigned;
                first, last, least, most, many: word; var revenue: integer);
var X: slice(l_shipdate);
begin
  X := (l_shipdate >= first) and (l_shipdate <= last)
       and (l_discount >= least) and (l_discount <= most) and (l_quantity < many);
  revenue := TOTAL(l_extendedprice * l_discount, X)
end;

// test:
// expect revenue = 1280.3035
// expect microsteps <= (9*size(l_discount) + 6)*size(l_extendedprice) + 12*size(l_discount) + 20
// test: --set first=2001-01-01 --set last=2001-12-31
// expect revenue = 0

// prove: --rows 2 --bits 4 --against serial/plain:TPCH6 --bound '9*k^2 + 18*k + 20'
