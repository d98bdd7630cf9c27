"""`starlang compare`: one graph problem, solved by every program and algorithm."""
