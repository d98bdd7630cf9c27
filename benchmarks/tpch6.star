// Query 6 of TPC-H, for benchmarks.tall. Prices and discounts are in hundredths.

{$code first, last like Shipped} {$code least, most like Discount} {$code few like Quantity}

uses arithmetic, products, ranges;

procedure REVENUE(Shipped, Discount, Quantity, Price: table; first, last, least, most, few: word;
                  var revenue: integer);
var All: slice(Shipped); X, Y: slice; Lost: table;
begin
  SET(All);
  BETWEEN(Shipped, All, first, last, X);
  BETWEEN(Discount, X, least, most, Y);
  LESS(Quantity, Y, few, X);
  MULV(Price, Discount, X, Lost);
  revenue := TOTAL(Lost, X)
end;
