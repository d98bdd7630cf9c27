// The most valuable choice of items, by trying every choice. Proofs compare knapsack with it.

{$pes capacity + 1}

uses numbers;

// Of choices that are worth the same, it takes the one that does without the later items.
procedure SUBSETS(Weight, Value: table; capacity: integer; var best: integer; var Chosen: slice);
var Items: slice(Weight); Choice: slice; subset, i, weight, worth: integer;
begin
  SET(Items);
  for subset := 1 to SHL(1, NUMB(Items)) - 1 do
  begin
    CLR(Choice); weight := 0; worth := 0;
    for i := 1 to NUMB(Items) do
      if odd(SHR(subset, i - 1)) then
      begin
        Choice(i) := '1'; weight := weight + AT(Weight, i); worth := worth + SIGNED_AT(Value, i)
      end;
    if (weight <= capacity) and (worth > best) then begin best := worth; Chosen := Choice end
  end
end;
