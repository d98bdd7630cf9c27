"""Finds in the inlined tree what lets compiled code do less work. Nothing here knows of LLVM."""
