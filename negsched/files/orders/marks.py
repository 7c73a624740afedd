"""What marks a row as no work to plan: a line through it, its status, or its place in an outline."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from negsched.files.orders.headers import key_of
from negsched.files.orders.layout import Layout
from negsched.files.orders.vocabulary import JOB
from negsched.files.tables.table import Cell, text_of
from negsched.files.values.locales import folded

Columns = Sequence[Sequence[Cell]]
_STATUS = re.compile(r".*(?:status|statut|estado|stato|状[态態]|статус)|state|stage|etat|stav")
_CANCEL = (
    r"cancel(?:l?ed)?|cncl|void(?:ed)?|deleted|rejected|withdrawn|storn(?:o|iert)|geloscht|annulee?"
    r"|cancelad[oa]|anulad[oa]|annullat[oa]|geannuleerd|anulowan[aeoy]|zruseno|makulerad|已?取消|作废|キャンセル"
    r"|отменен[ао]?"
)
_CANCELLED = re.compile(folded(_CANCEL))
_CANCELLED_BECAUSE = re.compile(
    f"(?:{_CANCELLED.pattern})(?:by|on|due|durch|am|par|por|\\d).*|{_CANCELLED.pattern}"
)
_CANCEL_FLAG = re.compile(
    f"(?:is)?(?:{_CANCELLED.pattern})(?:flag)?|deletion(?:flag|indicator)|loschkennzeichen"
)
_CANCEL_WORD = re.compile(rf"\b(?:{_CANCEL}|do not (?:make|ship|plan))\b", re.IGNORECASE)
_CANCEL_HINTS = (
    "cancel",
    "cncl",
    "void",
    "delet",
    "reject",
    "storn",
    "nul",
    "do not",
    "取消",
    "作废",
    "отмен",
)
"""Quick to search a whole column for."""
_ACTIVE = re.compile(r"(?:is)?(?:active|aktiv|actif|activo|valid|include)")
_NO = re.compile(r"n|no|false|0|nein|falsch|non|否")
_FINISHED = re.compile(
    r"done|completed?|finished|closed|shipped|delivered|invoiced|onhold|erledigt|abgeschlossen|geliefert"
    r"|terminee?|livree?|entregado|已完成|已发货"
)
_YES = re.compile(r"y|yes|true|x|1|ja|wahr|oui|si|是")
_OUTLINE_NUMBER = re.compile(r"(?:wbs|psp|edt)(?:code|id|no|number|element)?|outlinenumber|gliederungsnummer")
_OUTLINE_LEVEL = re.compile(r"(?:outline|wbs)level|gliederungsebene")


def withdrawn(layout: Layout, columns: Columns, indexes: Sequence[int]) -> Iterator[tuple[int, str]]:
    """Yield the place of each row that is struck through or cancelled, and which."""
    struck, taken = layout.table.struck, layout.taken()
    for at, index in enumerate(indexes) if struck else ():
        crossed = {column for column in taken if (index, column) in struck}
        is_named = JOB in layout.candidates and layout.column(JOB) in crossed
        if is_named or 2 * len(crossed) > len(taken):
            yield at, "struck through"
    for header, cells in zip(map(key_of, layout.headers), columns, strict=True):
        if _STATUS.fullmatch(header):
            yield from ((at, "cancelled") for at in _where(cells, _CANCELLED_BECAUSE))
        elif _CANCEL_FLAG.fullmatch(header):
            yield from ((at, "cancelled") for at in _where(cells, _YES))


def marked(layout: Layout, columns: Columns) -> dict[str, list[int]]:
    """Return, by reason, the places of rows that may need no planning. The user must judge."""
    found = {}
    numeric = layout.taken() - {layout.column(JOB) if JOB in layout.candidates else None}
    for column, (header, cells) in enumerate(zip(map(key_of, layout.headers), columns, strict=True)):
        label = layout.label(column)
        if _STATUS.fullmatch(header):
            found[f"{label} says finished or on hold"] = _where(cells, _FINISHED)
        elif _ACTIVE.fullmatch(header):
            found[f"{label} says no"] = _where(cells, _NO)
        if column not in numeric:
            text = "\n".join(map(str, cells if column in layout.taken() else set(cells))).lower()
            if any(map(text.__contains__, _CANCEL_HINTS)):
                said = {cell for cell in set(cells) if _CANCEL_WORD.search(str(cell))}
                found[f"{label} speaks of cancelling"] = [at for at, cell in enumerate(cells) if cell in said]
    return found


def statuses(layout: Layout, columns: Columns) -> Iterator[tuple[int, list[Cell]]]:
    """Yield each column that gives the jobs more than one status. Not every language's words are known."""
    for column, header in enumerate(map(key_of, layout.headers)):
        is_status = _STATUS.fullmatch(header) and header not in ("state", "stage", "estado")
        if is_status and len(kinds := list(dict.fromkeys(columns[column]))) > 1:
            yield column, kinds


def outline_parents(layout: Layout, columns: Columns) -> Iterator[int]:
    """Yield the places of a project plan's summary tasks."""
    for header, cells in zip(map(key_of, layout.headers), columns, strict=True):
        pairs = enumerate(pairwise(map(text_of, cells)))
        if _OUTLINE_NUMBER.fullmatch(header):
            yield from (at for at, (own, below) in pairs if own and below.startswith(f"{own}."))
        elif _OUTLINE_LEVEL.fullmatch(header):
            yield from (at for at, (own, below) in pairs if own.isdigit() and below.isdigit() and own < below)
        elif header in ("summary", "sammelvorgang"):
            yield from _where(cells, _YES)


def _where(cells: Sequence[Cell], pattern: re.Pattern[str]) -> list[int]:
    marks = {cell for cell in set(cells) if pattern.fullmatch(key_of(text_of(cell)))}
    return [at for at, cell in enumerate(cells) if cell in marks] if marks else []
