"""Reports as Markdown and as LaTeX. Users' text is escaped in both."""

import re
from collections.abc import Iterable, Sequence

from negsched.report.figures import printable
from negsched.report.study.document import Block, Heading, Paragraph, StudyChart, SummaryTable

# An underscore between two letters or digits never starts emphasis, so book names stay readable.
_MARKDOWN_MARKS = re.compile(r"[\\`*\[\]<|&$~]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"}
    | {"–": "--", "−": "$-$", "ξ": r"$\xi$", "η": r"$\eta$", "×": r"$\times$", "·": r"$\cdot$"}
)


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
    return _MARKDOWN_MARKS.sub(r"\\\g<0>", printable(text))


def _markdown_table(table: SummaryTable) -> str:
    rule = ["---" if place in table.left else "---:" for place in range(len(table.headings))]
    return "\n".join(f"| {' | '.join(map(_plain, row))} |" for row in (table.headings, rule, *table.rows))


def latex(blocks: Iterable[Block]) -> str:
    """Return the tables, to be read by ``\\input``."""
    tables = (_latex_table(block) for block in blocks if isinstance(block, SummaryTable))
    return "\n\n".join([r"% These tables need \usepackage{booktabs,graphicx}.", *tables]) + "\n"


def _latex_table(table: SummaryTable, rows_to_a_page: int = 44) -> str:
    def escaped(text: str) -> str:
        return printable(text).translate(_LATEX)

    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(escaped, cells)) + r" \\"

    columns = "".join("l" if place in table.left else "r" for place in range(len(table.headings)))
    lines = []
    for first in range(0, len(table.rows), rows_to_a_page):
        caption = f"{table.title}, continued." if first else f"{table.title}. {table.note}".strip()
        lines += [
            r"\begin{table}[htbp]",
            r"\centering\small",
            rf"\caption{{{escaped(caption)}}}",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{columns}}}",
            r"\toprule",
            line(table.headings),
            r"\midrule",
            *map(line, table.rows[first : first + rows_to_a_page]),
            r"\bottomrule",
            r"\end{tabular}}",
            r"\end{table}",
        ]
    return "\n".join(lines)
