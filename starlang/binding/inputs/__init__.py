"""Match each parameter to its input (`--set`, a column, the graph), and parse the values."""
