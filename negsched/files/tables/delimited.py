"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice

from negsched.files.tables.table import (
    MAX_CELLS,
    MAX_LINES,
    MAX_ROWS,
    TOO_MANY_CELLS,
    TOO_MANY_ROWS,
    Cell,
    Table,
)

_SEPARATORS = "\t;,|， "
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_LINE_END_ESCAPE = re.compile("_x000[ADad]_")
_GAP = re.compile(" {2,}")
_PADDING = '"\t\v\f\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000'
_PADDING += "".join(map(chr, range(0x2000, 0x200B)))
"""Where none of these occurs, and no space ends a cell, there is nothing to strip."""
_SAMPLE_ROWS = 100
_SAMPLE_LETTERS = 100_000


def delimited_table(name: str, text: str, header_score: Callable[[Sequence[Cell]], int]) -> Table:
    # Old exports pad with NUL and end with Ctrl-Z; joined files carry byte-order marks inside.
    text = text.replace("\0", "").replace("\ufeff", "").rstrip("\x1a")
    text = _LINE_END_ESCAPE.sub(" ", text) if "_x000" in text else text
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        present = [each for each in _SEPARATORS if each in text[:_SAMPLE_LETTERS]] or "\t"
        separator = max(present, key=lambda each: _fit(text[:_SAMPLE_LETTERS], each, header_score))
        if not any(map(text.__contains__, "\t;|")) and (aligned := _aligned(text, header_score)):
            separator, text = "\t", aligned
    table = Table(name, [], separator=separator)
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise table.error(TOO_MANY_ROWS)
    if text.count(separator) > MAX_CELLS:
        raise table.error(TOO_MANY_CELLS)
    _fill(table, text, separator)
    if '="' in text:
        table.rows = [[_unwrapped(str(cell)) for cell in row] for row in table.rows]
    return table


def _aligned(text: str, header_score: Callable[[Sequence[Cell]], int]) -> str | None:
    """Return columns that are lined up with spaces as TSV, unless an empty cell might have shifted some."""
    if header_score(_GAP.split(text[:1_000].lstrip().partition("\n")[0].strip())) < 3:
        return None
    lines = [_GAP.sub("\t", line.strip()) for line in text.split("\n")]
    alike = len({line.count("\t") for line in lines if line.strip("-= \t")}) == 1
    return "\n".join(lines) if alike else None


def _fit(sample: str, separator: str, header_score: Callable[[Sequence[Cell]], int]) -> tuple[int, int]:
    """Rate a separator by the headers it reveals, then by how many rows it cuts to one length."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
        rows.extend(islice(filter(any, reader), _SAMPLE_ROWS))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if separator == " ":
        # Spaces also part the words of titles and headers, so they count only where they cut every row alike.
        alike = len(rows) > 1 and list(widths.values()) == [len(rows)]
        alike = alike and not re.search("[;|]", "".join(rows[0]))
        return (header_score(rows[0]) if alike else -1), 0
    worded = (row for row in rows if sum(cell[:1].isdigit() for cell in row) * 2 <= len(row))
    return max(map(header_score, worded), default=0), max(widths.values(), default=0)


def _fill(table: Table, text: str, separator: str, strict: bool = True) -> None:
    """Read strictly, so that a quote left open cannot swallow the rows after it."""
    rows: list[Sequence[Cell]] = []
    table.rows = rows
    filled = 0
    lines = io.StringIO(text, newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    is_padded = any(each in text for each in _PADDING if each != separator)
    is_padded = is_padded or bool(re.search(rf" (?:[\r\n{re.escape(separator)}]|\Z)", text))
    try:
        for record in reader:
            if not strict and reader.line_num > len(rows) + 1:
                raise csv.Error
            row = tuple(map(str.strip, record)) if is_padded else tuple(record)
            if any(row):
                rows.append(row)
                filled += 1
                if filled > MAX_ROWS:
                    raise table.error(TOO_MANY_ROWS)
            else:
                rows.append(())
    except csv.Error as error:
        if strict and "expected after" in str(error):
            # Text after a closing quote is harmless as long as each row stays on its line.
            return _fill(table, text, separator, strict=False)
        cause = 'a quotation mark (") is never closed'
        if "field limit" in str(error):
            cause = f"a cell is longer than {csv.field_size_limit():,} characters, or {cause}"
        raise table.error(f"row {len(rows) + 1}: {cause}") from None


def _unwrapped(cell: str) -> str:
    """Undo ="0071", which exports write so that Excel keeps the zeros."""
    match = _KEPT_AS_TEXT.fullmatch(cell)
    return match[1] if match else cell
