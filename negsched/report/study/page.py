"""A report as one HTML page that needs no other file and no script."""

from collections.abc import Iterable, Sequence
from html import escape

from negsched.report.figures import printable
from negsched.report.study.document import Block, Heading, Paragraph, StudyChart, SummaryTable
from negsched.report.study.drawing import svg

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; margin: 0 auto;
       max-width: 82rem; padding: 1.5rem 1rem 4rem; overflow-wrap: break-word }
p { max-width: 60rem }
h1 { font-size: 1.7rem; margin-bottom: .3rem }
h2 { font-size: 1.25rem; margin-top: 2.5rem; border-bottom: 1px solid #c9d0da }
figure { margin: 1.6rem 0 }
figcaption { font-weight: 600; margin-bottom: .3rem }
figure p { color: #525d6d; font-size: .87rem; margin: .4rem 0 }
.wide { overflow-x: auto }
svg { width: 100%; min-width: 36rem; max-width: 60rem; height: auto }
table { border-collapse: collapse; font-size: .86rem; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .5rem; text-align: right; vertical-align: top }
td { white-space: nowrap }
th { border-bottom: 2px solid #1c2430; vertical-align: bottom }
tbody tr:nth-child(even) { background: #f3f5f8 }
.words { text-align: left }
.long { white-space: normal; min-width: 14rem }
"""
_LONG_CELL = 36


def page(title: str, blocks: Iterable[Block]) -> str:
    return (
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<link rel="icon" href="data:,">\n<title>{_text(title)}</title>\n<style>{_STYLE}</style>\n</head>\n'
        f"<body>\n<h1>{_text(title)}</h1>\n" + "\n".join(map(_html, blocks)) + "\n</body>\n</html>\n"
    )


def _text(text: str) -> str:
    return escape(printable(text))


def _html(block: Block) -> str:
    if isinstance(block, Heading):
        return f"<h2>{_text(block.text)}</h2>"
    if isinstance(block, Paragraph):
        return f"<p>{_text(block.text)}</p>"
    content = _chart(block) if isinstance(block, StudyChart) else _table(block)
    note = f"<p>{_text(block.note)}</p>" if block.note else ""
    caption = f"<figcaption>{_text(block.title)}</figcaption>"
    return f'<figure>{caption}<div class="wide">{content}</div>{note}</figure>'


def _chart(chart: StudyChart) -> str:
    return svg(chart).replace("<svg", f'<svg role="img" aria-label="{_text(chart.title)}"', 1)


def _table(table: SummaryTable) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        shown = []
        for place, cell in enumerate(cells):
            kind = f' class="words{" long" * (len(cell) > _LONG_CELL)}"' if place in table.left else ""
            shown.append(f"<{tag}{kind}>{_text(cell)}</{tag}>")
        return f"<tr>{''.join(shown)}</tr>\n"

    body = "".join(row("td", cells) for cells in table.rows)
    return f"<table><thead>{row('th', table.headings)}</thead><tbody>\n{body}</tbody></table>"
