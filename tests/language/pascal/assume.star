// In a run, assume is an assert: free, and an error where it fails.
procedure Main(X: slice; k: integer);
begin
  assume(SOME(X));
  assume(k > 0, 'k is ', k)
end;

// test: --set X=010 --set k=1
// expect microsteps = 0
// test: --set X=000 --set k=1
// expect error: assumption failed
// test: --set X=010 --set k=0
// expect error: k is 0
