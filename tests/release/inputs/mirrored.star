procedure Mirrored(X: slice; var Y: slice);
begin Y := X; MIRROR(Y) end;
