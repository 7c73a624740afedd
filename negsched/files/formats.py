"""The one refusal of a saved file whose format this release does not read."""


def format_fault(found: object, known: int, oldest: int | None = None) -> str | None:
    """Say what is wrong with the `format` that a file states. None: it is from `oldest` to `known`."""
    text, readable = str(found), range(oldest or known, known + 1)
    if text in map(str, readable) or (found in readable and not isinstance(found, bool)):
        return None
    reads = f"this negsched reads format {' or '.join(map(str, readable))}"
    if text.isascii() and text.isdigit() and len(text) < 10 and int(text) > known:
        return f"it has format {text}, but {reads}; upgrade to a later negsched"
    return f"its format is {'missing' if found is None else repr(text[:20])}, but {reads}"
