// Query 6 of TPC-H, for benchmarks.tall. Prices and discounts are in hundredths.

{$code first, last like Shipped} {$code least, most like Discount} {$code few like Quantity}

uses arithmetic, products, ranges;

procedure SELECT(Shipped, Quantity: table; first, last, few: word; var X: slice);
var All: slice(Shipped); Y: slice;
begin
  SET(All);
  BETWEEN(Shipped, All, first, last, Y);
  LESS(Quantity, Y, few, X)
end;

// Makes every product, and sums them.
procedure BY_PRODUCTS(Shipped, Discount, Quantity, Price: table;
                      first, last, least, most, few: word; var revenue: integer);
var X, Y: slice; Lost: table;
begin
  SELECT(Shipped, Quantity, first, last, few, X);
  BETWEEN(Discount, X, least, most, Y);
  MULV(Price, Discount, Y, Lost);
  revenue := TOTAL(Lost, Y)
end;

// Sums the prices at each discount, which takes fewer microsteps.
procedure BY_DISCOUNTS(Shipped, Discount, Quantity, Price: table;
                       first, last, least, most, few: word; var revenue: integer);
var X, Y: slice; rate: integer;
begin
  SELECT(Shipped, Quantity, first, last, few, X);
  for rate := ORD(least) to ORD(most) do
  begin
    MATCH(Discount, X, BITS(rate, SIZE(Discount)), Y);
    revenue := revenue + rate * TOTAL(Price, Y)
  end
end;
