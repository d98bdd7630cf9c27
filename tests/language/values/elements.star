// An element that is passed by var is a second name for part of its array.
procedure Sweep(var A: array of integer; var k: integer; T: table; var X: slice);
begin
  for k := 1 to 3 do X := X xor COL(A[1], T)
end;

procedure Inner(V: array of integer; var j, seen: integer);
begin
  j := 99;
  seen := V[1] + V[2]
end;

procedure Outer(var A: array of integer; var k, seen: integer);
begin
  Inner(A, k, seen)
end;

function Bump(var k: integer): integer;
begin
  k := k + 50;
  Bump := 0
end;

function Sum(V: array of integer; extra: integer): integer;
begin
  Sum := V[1] + V[2] + extra
end;

procedure Elements(op: integer; T: table; var X: slice; var seen: integer);
var G: array[1..2] of integer;

  procedure SweepGlobal(var k: integer);
  begin
    for k := 1 to 3 do if odd(G[1]) then X := X xor COL(k, T)
  end;

  procedure PassGlobal(var k: integer);
  begin
    Inner(G, k, seen)
  end;

  procedure Enclose(var k: integer);
    procedure Behind(V: array of integer);
    begin
      k := 99;
      seen := V[1] + V[2]
    end;
  begin
    Behind(G)
  end;

  procedure LaterArgument(var k: integer);
  begin
    seen := Sum(G, Bump(k))
  end;

begin
  G[1] := 1; G[2] := 2;
  case op of
    // test: --set op=1 --set T=100,010,001
    // expect X = 111
    1: Sweep(G, G[1], T, X);
    // test: --set op=2 --set T=100,010,001
    // expect X = 101
    2: SweepGlobal(G[1]);
    // test: --set op=3 --set T=0
    // expect seen = 3
    3: Outer(G, G[1], seen);
    // test: --set op=4 --set T=0
    // expect seen = 3
    4: PassGlobal(G[2]);
    // test: --set op=5 --set T=0
    // expect seen = 3
    5: Enclose(G[2]);
    // test: --set op=6 --set T=0
    // expect seen = 3
    6: LaterArgument(G[1])
  end
end;
