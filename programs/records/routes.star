// Finds the route of each IPv4 address, by the longest prefix that matches it.
//
// Needs:  a prefix such as 10.0.0.0/8, and its next hop, in each record. The bits of a prefix past
//         its length are ignored. Of two equal prefixes, the earlier is taken.
// Source: A. J. McAuley and P. Francis, "Fast routing table lookup using CAMs", 1993.
// Cost:   O(1) an address, however many routes there are: at most 360a + 480 microsteps for
//         a addresses, on a PE for each route or address.

{$code Prefix, Address cidr} {$code Hop comparable} {$code Next like Hop} {$code Route record}
{$rows Routed count} {$rows Route, Next Routed}
{$sample --data ../samples/routes.csv --set Address=[10.1.2.3,10.200.0.1,8.8.8.8,192.168.7.77]}

uses arithmetic;

// Routed marks the addresses that have a route. Route is its record, and Next its hop.
procedure ROUTES(Prefix: unsigned(38); Hop: table; Address: unsigned(38);
                 var Routed: slice; var Route, Next: table; var count: integer);
var
  Known: slice(Prefix);
  Asked: slice(Address);
  Length: unsigned(6);
  Care: unsigned(32);  // ones in the bits of each prefix
  Matching, Longest: slice;
  i, j: integer;
begin
  SET(Known); SET(Asked);
  assert(ZERO(Asked and (WRAP(Address, 6) <> 32)),
         'address ', FND(Asked and (WRAP(Address, 6) <> 32)), ' is a prefix');
  Length := WRAP(Prefix, 6);
  for j := 1 to 32 do COL(j, Care) := Length >= j;
  count := NUMB(Asked);
  for i := 1 to count do
  begin
    Matching := Known and (((SHR(Prefix, 6) xor TRIM(1, 32, ROW(i, Address))) and Care) = 0);
    MAX(Length, Matching, Longest);
    if SOME(Longest) then
    begin
      Routed(i) := '1';
      ROW(i, Route) := BITS(FND(Longest), BITLENGTH(SIZE(Known)));
      ROW(i, Next) := ROW(FND(Longest), Hop)
    end
  end
end;

// test:
// expect Routed = [1, 2, 4]
// expect Route = [3, 1, 6]
// expect Next = [lab, core, printer]
// expect microsteps <= 360*4 + 480
// test: --set Address=10.0.0.0/8
// expect error: address 1 is a prefix

// prove: --rows 3 --bits 2 --against serial/plain:ROUTES --bound '360*n + 480'
