// The edges in a picture, by Sobel's gradient.
//
// Needs:  an image. The gradient is |Gx| + |Gy|, and the border's pixels repeat beyond it.
// Source: I. Sobel and G. Feldman, "A 3x3 isotropic gradient operator for image processing", 1968.
// Cost:   O(k), however large the picture is: at most 165k + 3 log2(n) + 220 microsteps, on a PE
//         for each of n pixels of k bits.

{$code Picture, Gradient image}
{$sample --set Picture=@../samples/disc.txt}

uses tables, vectors;

// F has the pixel i rows before each one of X, and the pixel itself where there is none.
procedure NEIGHBOURS(T: table; X: slice; i: integer; var F: table);
var Moved: table;
begin
  TSHIFT(T, i, Moved);
  SELECT(Moved, T, X, F)
end;

// F is the change of T in one direction, after T is smoothed by 1, 2, 1 in the other. In each, the
// next pixel is `along` or `across` rows on, and a slice marks the pixels that have one before.
procedure SLOPE(T: table; Pixels: slice; along, across: integer; Along, Across: slice;
                var F: table);
var Before, After, Left, Right, Smooth: table; HasAfter: slice;
begin
  HasAfter := Across; SHIFT(HasAfter, up, across);
  NEIGHBOURS(T, Across, across, Before); WIDE_ADDV(T, Before, Pixels, Left);
  NEIGHBOURS(T, HasAfter, -across, After); WIDE_ADDV(T, After, Pixels, Right);
  WIDE_ADDV(Left, Right, Pixels, Smooth);
  HasAfter := Along; SHIFT(HasAfter, up, along);
  NEIGHBOURS(Smooth, Along, along, Before);
  NEIGHBOURS(Smooth, HasAfter, -along, After);
  ABSDIFFV(After, Before, Pixels, F)
end;

procedure EDGES(Picture: table; width, height: integer; var Gradient: table);
var
  Gx, Gy: table;
  Pixels, HasLeft, HasAbove: slice;
begin
  MASK(Pixels, 1..width * height);
  MASK(HasAbove, width + 1..width * height);
  STRIDE(width, HasLeft); HasLeft := Pixels and not HasLeft;
  SLOPE(Picture, Pixels, 1, width, HasLeft, HasAbove, Gx);
  SLOPE(Picture, Pixels, width, 1, HasAbove, HasLeft, Gy);
  WIDE_ADDV(Gx, Gy, Pixels, Gradient)
end;

// test:
// expect microsteps <= 165*size(Picture) + 3*log2(p) + 220
// test: --set Picture=[[0,0,9,9],[0,0,9,9]]
// expect Gradient = [[0,36,36,0], [0,36,36,0]]

// prove: --rows 9 --bits 2 --set width=3 --set height=3 --against serial/plain:EDGES --bound '165*k + 3*log2(n) + 220'
