"""STAR where people work: an editor, a notebook, a prompt and pytest."""
