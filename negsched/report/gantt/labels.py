"""Names cut to fit their bars."""

import unicodedata

from negsched.report.figures import printable

_FEW_LETTERS = 7
"""With less room, only the end of a name is kept."""


def label(name: str, width: float, height: float) -> tuple[str, bool] | None:
    """Return the text for a bar of this size in letters, and whether it stands upright; None if none fits."""
    if width < 1.75:
        return None
    name = printable(name)
    if _letters(name) + 0.7 <= width:
        return name, False
    room = max(width, height) - 0.7
    if room < _FEW_LETTERS < _letters(name) + 2 and _letters(name) > room:
        tails = (f"…{name[-count:]}" for count in range(_FEW_LETTERS, 2, -1))
        return next(((tail, height > width) for tail in tails if _letters(tail) <= room), None)
    keep = min(len(name), int(room))
    while _letters(name) > room and keep > 0:
        # Order numbers differ at their ends, and descriptions at their beginnings.
        keep -= 1
        short = f"{name[: keep // 2]}…{name[len(name) - (keep + 1) // 2 :]}"
        if _letters(short) <= room:
            name = short
    return (name, height > width) if _letters(name) <= room else None


def shift_fits(shift: str, name: str, width: float, height: float) -> bool:
    """Whether a bar of this size in letters has room for the shift above its name."""
    upright = (label(name, width, height) or ("", False))[1]
    return (
        bool(shift) and len(shift) + 0.2 <= width and height > 5 and not (upright and len(name) > height - 5)
    )


def _letters(text: str) -> float:
    if text.isascii():
        return len(text) + 0.7 * sum(map(text.count, "MW@"))
    return sum(
        1.7 if unicodedata.east_asian_width(letter) in "WF" or letter in "MW@…" else 1 for letter in text
    )
