"""Where values meet parameters: inputs become bits here, and outputs become answers."""
