"""The one refusal of a saved file whose format this release does not read."""


def format_fault(found: object, known: int) -> str | None:
    """Say what is wrong with the `format` that a file states, or return None if it is the known one."""
    text = str(found)
    if text == str(known) or (found == known and not isinstance(found, bool)):
        return None
    if text.isascii() and text.isdigit() and len(text) < 10 and int(text) > known:
        return f"it has format {text}, but this negsched reads format {known}; upgrade to a later negsched"
    stated = "missing" if found is None else repr(text[:20])
    return f"its format is {stated}, but this negsched reads format {known}"
