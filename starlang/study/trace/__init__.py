"""`starlang trace`: variables at chosen lines, or a recording of every statement."""
