"""Compile a run to the instructions of a device, execute those, and count them."""
