"""Proofs of the library, the operators and the bundled programs: `python -m proofs`."""
