"""Bytes to text to cells to exact numbers, for every reader."""
