"""What every package may use: errors, notes, files, the cache, memory, text and options."""
