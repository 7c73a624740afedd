"""Users' text in CSV cells, where a spreadsheet might run it as a formula."""

import re

_FORMULA = re.compile(r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])")
_SIGNED_NUMBER = re.compile(r"[+-][0-9]+(?:[.,][0-9]+)?")


def safe_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run. No two texts give the same cell."""
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text
