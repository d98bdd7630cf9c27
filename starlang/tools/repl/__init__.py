"""`starlang repl`."""
