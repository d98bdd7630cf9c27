// Multiplies a signed matrix by a vector.
//
// Needs:  a row of the matrix in each row, with a field of r bits for each item of the vector.
//         Bytes take r = 8. The products are exact.
// Source: the product as a sum of scaled columns, which every PE works out for its own row.
// Cost:   O(r^2) for each of c columns, however many rows there are, if the vector's items fit r
//         bits too: at most (14r^2 + 32r + 12 log2(c) + 40)(c + 1) microsteps.

{$code Vector signed} {$code Product like Matrix * Vector}
{$sample --set Matrix=[[127,-128,3],[-1,0,55],[20,20,-20]] --set Vector=2,-128,7}

uses arithmetic;

// The sum of the items' absolute values.
function NORM(Vector: array of integer): integer;
var j, sum: integer;
begin
  sum := 0;
  for j := 1 to high(Vector) do sum := sum + abs(Vector[j]);
  NORM := sum
end;

procedure MATVEC(Matrix: signed; Vector: array of integer; r: integer; var Product: signed);
var Sum: signed(r + BITLENGTH(NORM(Vector))); j: integer;
begin
  assert(SIZE(Matrix) = high(Vector) * r, 'the matrix has ', SIZE(Matrix) div r,
         ' columns, and the vector ', high(Vector), ' items');
  Sum := 0;
  for j := 1 to high(Vector) do
    Sum := Sum + AS_SIGNED(TRIM((j - 1) * r + 1, j * r, Matrix)) * Vector[j];
  Product := Sum
end;

// test:
// expect Product = [16659, 383, -2660]
// expect microsteps <= (14*r^2 + 32*r + 12*log2(size(Vector)) + 40)*(size(Vector) + 1)
// test: --set Matrix=[[0.5,-1.5],[2,4]] --set Vector=0.1,3
// expect Product = [-4.45, 12.2]
// test: --set Vector=1,2
// expect error: the matrix has 3 columns, and the vector 2 items

// prove: --rows 2 --bits 2 --set Matrix=?4 --against serial/plain:MATVEC --bound '(14*r^2 + 32*r + 12*log2(n) + 40)*(n + 1)'
// prove: --rows 2 --bits 3 --set Matrix=?9 --set Vector=3,-4,-1 --against serial/plain:MATVEC
