// Query 6 of TPC-H, for benchmarks.tall. Prices and discounts are in hundredths.

{$code first, last like Shipped} {$code least, most like Discount} {$code few like Quantity}

uses arithmetic, products, ranges;

procedure SELECT(Shipped, Discount, Quantity: table; first, last, least, most, few: word;
                 var X: slice);
var All: slice(Shipped); Y: slice;
begin
  SET(All);
  BETWEEN(Shipped, All, first, last, X);
  BETWEEN(Discount, X, least, most, Y);
  LESS(Quantity, Y, few, X)
end;

// Makes every product, and sums them.
procedure BY_PRODUCTS(Shipped, Discount, Quantity, Price: table;
                      first, last, least, most, few: word; var revenue: integer);
var X: slice; Lost: table;
begin
  SELECT(Shipped, Discount, Quantity, first, last, least, most, few, X);
  MULV(Price, Discount, X, Lost);
  revenue := TOTAL(Lost, X)
end;

// Sums the prices under each bit of the discount, in a third of the microsteps.
procedure BY_BITS(Shipped, Discount, Quantity, Price: table;
                  first, last, least, most, few: word; var revenue: integer);
var X: slice; j: integer;
begin
  SELECT(Shipped, Discount, Quantity, first, last, least, most, few, X);
  for j := 1 to SIZE(Discount) do revenue := 2 * revenue + TOTAL(Price, X and COL(j, Discount))
end;
