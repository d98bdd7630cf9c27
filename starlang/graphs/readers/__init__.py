"""Readers: each turns a `GraphIntake` into a `Draft`, which `draft.finish` makes a Graph.

`formats` holds a reader per file format. The modules here are what those readers share.
"""
