"""Sources that are large in one way each. A shape takes the number of its repeated parts."""


def body(statements, variables="k: integer"):
    return f"procedure P(var X: slice); var {variables}; begin {statements} end;"


def each(n, pattern, between=""):
    return between.join(pattern.replace("#", str(i)) for i in range(n))


def ring(n):
    """Procedures that all call each other, of which one prints."""
    middle = "".join(f"procedure q{i}; begin q{i - 1}; q{i + 1} end;" for i in range(1, n))
    return f"procedure q0; begin write(1); q1 end; {middle} procedure q{n}; begin q{n - 1} end;"


def globals_and_calls(n):
    writer = f"procedure W(X: slice); begin {each(n, 'SET(g#);')} end;"
    return f"program P; var {each(n, 'g#', ',')}: slice; {writer} begin {'W(g0);' * n} end."


def many_callers(n):
    """Each procedure and each loop may change every variable."""
    writer = f"procedure W; begin {each(n, 'g#:=1;')} end;"
    callers, loops = each(n, "proc q#;begin W end;"), each(n, "while g#=0 do if g0=0 then q#;")
    return f"program P; var {each(n, 'g#', ',')}: integer; {writer} {callers} begin {loops} end."


def nested_calls(n):
    function = "function F(X: slice; k: integer): integer; begin F := k end;"
    return function + body(f"write({'F(X, ' * min(n, 490)}1{')' * min(n, 490)})")


def shared_counters(n):
    """Loops in loops, whose counters another procedure reads."""
    depth = min(n // 2, 900)
    reader = f"procedure R; begin write({each(depth, 'i#', ',')}); {each(depth, 'g#:=1;')} end;"
    loops = f"{each(depth, 'for i# := 1 to 2 do ')} begin {'R;' * n} end"
    return f"program P; var {each(depth, 'i#,g#', ',')}: integer; {reader} begin {loops} end."


def wrong_calls(n):
    return f"procedure Q({each(min(n // 2, 250), 'a#', ',')}: bit); begin end;" + body("Q;" * n)


SHAPES = {
    "one line": lambda n: body("k:=k+1;" * n),
    "statements": lambda n: body("X := X and not X;\n" * n),
    "arguments": lambda n: body(f"write({each(n, '1', ',')})"),
    "labels": lambda n: body(f"case k of {each(n, '#:k:=1;')} end"),
    "variables": lambda n: body(each(n, "v#:=1;"), each(n, "v#", ",") + ": integer"),
    "constants": lambda n: f"const {each(n, 'c#=#+1;')}" + body(""),
    "procedures": lambda n: each(n, "proc q#;begin end;") + body(each(n, "q#;")),
    "type errors": lambda n: body("k:=X;" * n),
    "unknown names": lambda n: body(each(n, "u#:=1;")),
    "warnings": lambda n: body(each(n, "k:=v#;"), each(n, "v#", ",") + ",k: integer"),
    "false indents": lambda n: body("\nif k=0 then\n  k:=1;\n  k:=2;" * n),
    "comments": lambda n: body("{ { }(*$a*)" * n),
    "long comment": lambda n: body(f"(*{'( * ' * n}*)"),
    "missing end": lambda n: body("begin k:=1 end;" * n + "begin"),
    "ring": ring,
    "globals and calls": globals_and_calls,
    "many callers": many_callers,
    "nested calls": nested_calls,
    "shared counters": shared_counters,
    "wrong calls": wrong_calls,
}
