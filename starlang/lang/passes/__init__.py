"""Analyses and rewrites of the typed tree, for anything that compiles, prices or maps it."""
