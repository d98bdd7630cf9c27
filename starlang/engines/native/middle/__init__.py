"""The middle representation, and what can be learned from it. Nothing here knows of LLVM."""
