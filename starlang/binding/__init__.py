"""Where values meet parameters: inputs become bits here, and outputs become values again.

`bind.py` goes through the folders in order: `interface`, `inputs`, `graph`, `encode` and `notes`.
After the run comes `decode`.
"""
