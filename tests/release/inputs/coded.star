// Each entry gives its input back, so the answer shows the bits of a code and how they are read.
{$code U unsigned} {$code S signed} {$code O ordered} {$code C comparable} {$code Name category}
{$code Text text} {$code Picture, Copy image} {$code first record}
{$code U2 like U} {$code S2 like S} {$code O2, limit like O} {$code C2 like C} {$code Name2 like Name}
{$code Text2 like Text} {$code Any2, from like Any} {$code Product like U * V} {$code V unsigned}
{$rows O2 Below}
uses products;

procedure AsUnsigned(U: table; var U2: table); begin U2 := U end;
procedure AsSigned(S: table; var S2: table); begin S2 := S end;
procedure AsComparable(C: table; r: integer; var C2: table); begin C2 := C end;
procedure AsCategory(Name: table; var Name2: table); begin Name2 := Name end;
procedure AsText(Text: table; var Text2: table); begin Text2 := Text end;
procedure AsImage(Picture: table; width, height: integer; var Copy: table; var area: integer);
begin Copy := Picture; area := width * height end;

procedure ByContent(Any: table; var Any2: table); begin Any2 := Any end;

procedure After(Any: table; from: word; var Z: slice; var first: integer);
var X: slice(Any);
begin SET(X); GREAT(Any, X, from, Z); first := FND(Z) end;

procedure Under(O: table; limit: word; var O2: table; var Below: slice);
var X: slice(O);
begin SET(X); LESS(O, X, limit, Below); O2 := O end;

procedure Times(U, V: table; var Product: table);
var X: slice(U);
begin SET(X); MULV(U, V, X, Product) end;

procedure Counted(Dry: slice; Station: array of integer; n: integer; var k: integer);
begin k := 1000 * NUMB(Dry) + 100 * n + Station[high(Station)] end;
