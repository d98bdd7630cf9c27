"""`starlang grade`: judge every answer to one exercise, each on its own."""
