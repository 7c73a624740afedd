"""Reports as HTML, Markdown and LaTeX. Users' text is escaped in all three."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import groupby

from anyascii import anyascii

from negsched.report.figures import printable
from negsched.report.html import render
from negsched.report.study.document import Block, Bold, Heading, Paragraph, StudyChart, SummaryTable
from negsched.report.study.drawing import svg

# An underscore between two letters or digits never starts emphasis, so book names stay readable.
_MARKDOWN_MARKS = re.compile(r"[\\`*\[\]<|&$~]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"}
    | {'"': "''"}
)
_SYMBOLS = {"–": "--", "−": "$-$", "ξ": r"$\xi$", "η": r"$\eta$", "×": r"$\times$", "·": r"$\cdot$"}
_SYMBOLS |= {letter: f"{{\\{anyascii(letter)}}}" for letter in "ßæÆøØłŁœŒ"}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_LATEX_OPENING = r"""% These tables need \usepackage{booktabs,graphicx}.
% Other scripts are spelled in Latin letters. With a font for them, define \negschedname as {#1} beforehand.
\providecommand{\negschedname}[2]{#2}"""


def page(title: str, blocks: Iterable[Block]) -> str:
    """Return one page that needs no other file and no script."""
    helpers = {"printable": printable, "svg": svg, "bold": lambda cell: isinstance(cell, Bold)}
    return render("study.html", title=title, blocks=blocks, **helpers)


def markdown(blocks: Iterable[Block], title: str = "", images: str | None = None) -> str:
    """Charts are linked as PNG files whose paths start with `images`, and left out without it."""
    parts = [f"# {_plain(title)}"] if title else []
    for block in blocks:
        match block:
            case Heading():
                parts.append(f"## {_plain(block.text)}")
            case Paragraph():
                parts.append(_plain(block.text))
            case SummaryTable():
                parts += [f"**{_plain(block.title)}**", _markdown_table(block), _plain(block.note)]
            case StudyChart() if images is not None:
                parts += [f"![{_plain(block.title)}]({images}{block.name}.png)", _plain(block.note)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _plain(text: str) -> str:
    escaped = _MARKDOWN_MARKS.sub(r"\\\g<0>", printable(text))
    return f"**{escaped}**" if isinstance(text, Bold) else escaped


def _markdown_table(table: SummaryTable) -> str:
    rule = ["---" if place in table.left else "---:" for place in range(len(table.headings))]
    return "\n".join(f"| {' | '.join(map(_plain, row))} |" for row in (table.headings, rule, *table.rows))


def latex(blocks: Iterable[Block]) -> str:
    """Return the tables, to be read by ``\\input``."""
    tables = (_latex_table(block) for block in blocks if isinstance(block, SummaryTable))
    return "\n\n".join([_LATEX_OPENING, *tables]) + "\n"


def _for_latex(text: str) -> str:
    """Write text that any TeX engine sets with its default fonts."""
    pieces = []
    for foreign, run in groupby(
        unicodedata.normalize("NFC", printable(text)), lambda each: not _letter(each)
    ):
        letters = "".join(run)
        spelled = (anyascii(letters) or "?").translate(_LATEX)
        pieces.append(
            rf"\negschedname{{{letters}}}{{{spelled}}}" if foreign else "".join(map(_letter, letters))
        )
    return rf"\textbf{{{''.join(pieces)}}}" if isinstance(text, Bold) else "".join(pieces)


def _letter(letter: str) -> str:
    """Return LaTeX for one letter, or nothing if the default fonts lack it."""
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return letter.translate(_LATEX) if letter.isascii() else _SYMBOLS.get(letter, "")


def _latex_table(table: SummaryTable, rows_to_a_page: int = 44) -> str:
    """A long table is set a page at a time, since LaTeX lets only a few floats wait."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(_for_latex, cells)) + r" \\"

    columns = "".join("l" if place in table.left else "r" for place in range(len(table.headings)))
    lines = []
    for first in range(0, len(table.rows), rows_to_a_page):
        caption = f"{table.title}, continued." if first else f"{table.title}. {table.note}".strip()
        lines += [
            r"\begin{table}[htbp]",
            r"\centering\small",
            rf"\caption{{{_for_latex(caption)}}}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            line(table.headings),
            r"\midrule",
            *map(line, table.rows[first : first + rows_to_a_page]),
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{table}" + r"\clearpage" * (first + rows_to_a_page < len(table.rows)),
        ]
    return "\n".join(lines)
