"""What a program does and costs: checks, tests, traces, growth with size, and comparisons."""
