"""Turn a run's outputs from bits back into the user's values."""
