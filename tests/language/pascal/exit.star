// `exit` leaves the innermost routine, from any depth of loops.

function FirstAbove(A: array of integer; limit: integer): integer;
var i: integer;
begin
  for i := low(A) to high(A) do
    if A[i] > limit then begin FirstAbove := i; exit end;
  FirstAbove := low(A) - 1
end;

procedure Drain(var X: slice; depth: integer; var taken: integer);
  procedure Take;
  begin
    repeat
      STEP(X); taken := taken + 1;
      if odd(taken) then exit
    until false
  end;
begin
  if depth = 0 then Exit;
  Take; Drain(X, depth - 1, taken);
  X := not X;
  while true do case depth of 1..9: exit end;
  CLR(X)
end;

procedure Main(limit: integer; Given: array of integer; var X: slice; var at, taken: integer);
const least = min(3, max(-7, 2));
var A: array[-2..least] of integer; i: integer;
begin
  for i := low(A) to high(A) do A[i] := MAX(i, -1) * Min(i, 1);
  at := FirstAbove(A, limit);
  writeln(A, ', ', low(Given), '..', high(Given));
  if limit < 0 then exit;
  SET(X); Drain(X, 2, taken)
end;

// test: --pes 5 --set limit=1 --set Given=4,4
// expect printed = '2 1 0 1 2, 1..2'
// expect at = -2
// expect taken = 3
// expect X = 00011
// expect microsteps = 6
// test: --pes 5 --set limit=2 --set Given=4
// expect at = -3
// test: --pes 5 --set limit=-1 --set Given=4
// expect microsteps = 0
