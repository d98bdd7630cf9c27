// The operations that the authors of the devices price by hand, on 32 bits.

procedure SUM(A, B: unsigned(32); var S: unsigned(32));
begin S := WRAP(A + B, 32) end;

procedure BELOW(A, B: unsigned(32); var Z: slice);
begin Z := A < B end;

procedure WRAPPED_PRODUCT(A, B: unsigned(32); var P: unsigned(32));
begin P := WRAP(A * B, 32) end;

procedure PRODUCT(A, B: unsigned(32); var P: unsigned(64));
begin P := A * B end;
