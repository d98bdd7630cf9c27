"""One algorithm a file. Each has `solve(machine, it)` and `TRAITS`, and a row in `host.catalog`."""
