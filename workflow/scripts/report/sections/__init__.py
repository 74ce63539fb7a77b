"""One module per section, each with a `TITLE` and a function `blocks(results)`."""
