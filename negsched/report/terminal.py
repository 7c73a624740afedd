"""What every command's terminal output is made of."""

import io
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from negsched.report.figures import printable

_PIPE_WIDTH = 200


def console(stderr: bool = False) -> Console:
    """Return a console on which text stays text: no markup, emoji codes or guessed highlights."""
    stream = sys.stderr if stderr else sys.stdout
    if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
        stream.reconfigure(errors="backslashreplace")
    width = None if stream.isatty() else _PIPE_WIDTH
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def say(screen: Console, line: str, style: str = "") -> None:
    """Print a sentence: wrapped at words on a terminal, and on one line in a pipe."""
    screen.print(Text(printable(line), style), soft_wrap=not screen.is_terminal)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: Iterable[int] = (0,)) -> Table:
    """Lay out cells as text. The columns numbered in `left` hold words, and the rest figures."""
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    words = set(left)
    for number, heading in enumerate(headings):
        grid.add_column(
            Text(printable(heading)), justify="left" if number in words else "right", overflow="fold"
        )
    for row in rows:
        grid.add_row(*(Text(printable(cell)) for cell in row))
    return grid
