"""Columns that change what a taken one means: its unit or a quantity."""

import re
from collections.abc import Iterator, Sequence

from negsched.files.orders.headers import key_of, meaning
from negsched.files.orders.layout import Layout
from negsched.files.orders.rows import Body
from negsched.files.orders.vocabulary import LENGTHS, MOMENTS, MONEY, PENALTY_WORDS, QUANTITY, WEIGHT
from negsched.files.tables.table import Cell, text_of
from negsched.files.values.dates import is_date
from negsched.files.values.locales import folded, unit_named
from negsched.files.values.units import unit_of

_UNIT = re.compile(
    r"(.*?)(?:units?(?:of(?:measure|time))?|uom|einheit|unite|unidad|unita|eenheid|单位)(.*)|u?me?"
)
_CURRENCY = re.compile(r".*(?:currency|wahrung|devise|moneda|valuta|币种|货币).*|curr?|ccy")
_QUANTITY = re.compile(
    r"(?:order(?:ed)?|job|total|planned|auftrags|bestell|订单)?(?:qty|quantity|quantite|quantita|quantidade|cantidad"
    r"|menge|stuckzahl|stuck|anzahl|aantal|antal|ilosc|pcs|pieces|units|(?:lot|batch|order)size|losgrosse|数量|件数"
    r"|количество)(?:ordered|pcs)?"
)
_NUMBER = re.compile(r"[$€£¥]?[0:.,]*[1-9]")
_SURE_UNIT = re.compile("min|mn$|h(?:ou)?rs?$|st(?:d|unde)|heure|hora|godz|мин|час|分|小?[时時]")
_PERIOD = re.compile("per|pro|par|por|je|basis|period|charged(?:per|by)?")
_PER = re.compile(r"(?i)/|\b(?:per|pro|par|por|je) |每")
_SAMPLE = 1_000


def free_columns(layout: Layout, body: Body) -> Iterator[tuple[int, str, list[Cell]]]:
    """Yield each column that is not taken, with its header's key and its first distinct cells."""
    taken = layout.taken()
    for column, cells in enumerate(body.columns):
        if column not in taken and (
            sample := [cell for cell in dict.fromkeys(cells[:_SAMPLE]) if cell != ""]
        ):
            yield column, key_of(layout.headers[column]), sample


def unit_columns(layout: Layout, body: Body, quantities: Sequence[int]) -> dict[str, int]:
    """Return, by field, the column that gives each row's unit or currency."""
    at = {layout.column(name): name for name in layout.candidates}
    times = [name for name in (*LENGTHS, *MOMENTS) if name in layout.candidates]
    times = [name for name in times if not any(map(is_date, body[name][:20]))]
    bare = [name for name in times if not layout.unit(name, layout.column(name)).seconds]
    found: dict[str, int] = {}
    apart = []
    for column, key, sample in free_columns(layout, body):
        named, left = _UNIT.fullmatch(key), at.get(column - 1)
        if len(sample) > 20 or not all(isinstance(cell, str) and len(cell) < 20 for cell in sample):
            continue
        if _CURRENCY.fullmatch(key) and left in MONEY:
            found[str(left)] = column
        if WEIGHT in layout.candidates and _holds_periods(key, sample, left == WEIGHT):
            found[WEIGHT] = column
            continue
        if not (named or (left and not key) or (bare and _holds_units(sample))):
            continue
        units = [unit_of(str(cell)) for cell in sample]
        # An m is a metre beside other measures, or after a quantity.
        counts_goods = any(unit.measure for unit in units) or column - 1 in quantities
        timed = (
            unit
            for cell, unit in zip(sample, units, strict=True)
            if not (counts_goods and cell in ("m", "M"))
        )
        is_time = any(unit.of_a_time().seconds or unit.irregular for unit in timed)
        owner = meaning(named[1] or named[2] or "") if named else None
        if owner and owner.field in (*times, WEIGHT) and owner.field in layout.candidates:
            found |= {owner.field: column} if is_time or any(unit.measure for unit in units) else {}
        elif left == WEIGHT and any(
            unit.currency or (unit.measure == "a mass" and may_be_mass(layout)) for unit in units
        ):
            found[WEIGHT] = column
        elif is_time and left in times and (left in bare or not bare):
            before = column - 1
            while at.get(before) == left or at.get(before) in bare:
                found.setdefault(at[before], column)
                before -= 1
        elif is_time:
            apart.append(column)
        elif (
            left in bare and layout.doubt(str(left)) and all(unit.measure or unit.currency for unit in units)
        ):
            found[str(left)] = column
    for column in apart:  # It stands before its column, or speaks for all.
        after = at.get(column + 1)
        owners = [after] if after in bare and len(apart) + len(found) > 1 else bare
        found = {str(name): column for name in owners} | found
    return found


def quantity_columns(layout: Layout, body: Body) -> list[int]:
    if QUANTITY in layout.chosen:
        return layout.quantity
    return [
        at
        for at, key, sample in free_columns(layout, body)
        if _QUANTITY.fullmatch(key) and has_numbers(sample)
    ]


def has_numbers(sample: Sequence[Cell]) -> bool:
    texts = map(text_of, sample)
    return any(_NUMBER.match(text) and not is_date(text) for text in texts)


def may_be_mass(layout: Layout) -> bool:
    return key_of(layout.headers[layout.column(WEIGHT)]) in ("weight", "gewicht", "wt")


def _holds_periods(key: str, sample: Sequence[Cell], follows_weight: bool) -> bool:
    """Say whether a column gives the time that each penalty is charged by."""
    is_named = re.search(PENALTY_WORDS, key) or (follows_weight and _PERIOD.fullmatch(key))
    if not (is_named or (follows_weight and all(_PER.search(str(cell)) for cell in sample))):
        return False
    units = (unit_of(str(cell)) for cell in sample)
    return all((unit.seconds or unit.irregular) and not unit.unknown for unit in units)


def _holds_units(sample: Sequence[Cell]) -> bool:
    """Under any header, "min" and "h" are units. "S" and "M" are sizes, and "Day" is a shift."""
    words = [folded(str(cell)).rstrip(".") for cell in sample]
    if not any(cell == "h" or _SURE_UNIT.match(word) for cell, word in zip(sample, words, strict=True)):
        return False
    return all(isinstance(unit_named(word), int) for word in words)
