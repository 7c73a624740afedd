"""A trade-off for people: in the terminal, as a page, a picture or a table."""
