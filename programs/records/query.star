// Selects staff records by department and age, and sums their salaries.
//
// Needs:  a record in each row, with three fields of r bits: department, age and salary.
// Source: search by content, the task for which associative processors were built.
// Cost:   O(r), however many records there are: at most 23r + 20 microsteps.

{$sample --set Staff=@../samples/staff.csv --set department=1 --set youngest=30 --set oldest=50}

uses arithmetic;

// Found marks the records that answer the query, and Top those of them that earn most.
procedure QUERY(Staff: table; r, department, youngest, oldest: integer;
                var Found, Top: slice; var count, payroll, highest: integer);
var
  Departments, Ages, Salaries: table;
  Everyone: slice(Staff);
  TooYoung, TooOld: slice;
begin
  TCOPY1(Staff, 1, r, Departments);
  TCOPY1(Staff, 2, r, Ages);
  TCOPY1(Staff, 3, r, Salaries);

  SET(Everyone);
  MATCH(Departments, Everyone, BITS(department, r), Found);
  LESS(Ages, Found, BITS(youngest, r), TooYoung);
  GREAT(Ages, Found, BITS(oldest, r), TooOld);
  Found := Found and not (TooYoung or TooOld);

  count := NUMB(Found);
  payroll := TOTAL(Salaries, Found);
  MAX(Salaries, Found, Top);
  if count > 0 then highest := ORD(ROW(FND(Top), Salaries)) else highest := 0
end;

// test:
// expect Found = 1000001010
// expect count = 3
// expect payroll = 18200
// expect highest = 6900
// expect microsteps <= 23*r + 20
// test: --set department=4
// expect count = 0
// expect highest = 0

// prove: --rows 4 --bits 3 --set Staff=?9 --set department=0..7 --set youngest=0..7 --set oldest=0..7 --against serial/plain:QUERY --bound '23*r + 20'
