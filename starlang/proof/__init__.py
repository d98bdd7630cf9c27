"""Run a checked program on unknown bits, and ask a solver what can happen.

`circuit` holds the gates, and `search` finds inputs that make one true. `integers` and `values`
build STAR's values of gates. `operations` and `executor` mirror the interpreter on those.
"""
