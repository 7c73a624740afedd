"""What marks a row as no work to plan: a line through it, its status, or its place in an outline."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from negsched.files.orders.headers import key_of
from negsched.files.orders.layout import Layout
from negsched.files.orders.vocabulary import JOB
from negsched.files.tables.table import Cell, text_of

Columns = Sequence[Sequence[Cell]]
_STATUS = re.compile(r".*(?:status|statut|estado|stato|状态|статус)|state|etat")
_CANCELLED = re.compile(
    r"cancell?ed|void(?:ed)?|deleted|storn(?:o|iert)|geloscht|annulee?|cancelad[oa]|anulad[oa]|annullat[oa]"
    r"|geannuleerd|已?取消|作废|отменен"
)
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
        if _STATUS.fullmatch(header) or _CANCELLED.fullmatch(header):
            yield from (
                (at, "cancelled") for at in _where(cells, _CANCELLED if _STATUS.fullmatch(header) else _YES)
            )


def finished(layout: Layout, columns: Columns) -> list[int]:
    """Return the places of rows whose status says that they need no planning. The user must judge."""
    pairs = zip(map(key_of, layout.headers), columns, strict=True)
    return sorted(
        {at for header, cells in pairs if _STATUS.fullmatch(header) for at in _where(cells, _FINISHED)}
    )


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
