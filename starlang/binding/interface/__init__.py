"""What a program declares of its parameters, by their names and in `{$...}` directives."""
