"""`starlang scale`: how cost grows with the input, and whether a bound fits."""
