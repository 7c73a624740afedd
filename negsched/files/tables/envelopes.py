"""Finding the jobs inside what programs wrap around them: {"data": [...]}, pandas' orients, OData."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from negsched.files.tables.table import Cell, Table, quoted

HeaderScore = Callable[[Sequence[Cell]], int]
_DEEPEST = 4
_ENOUGH = 2
"""Known headers that make a list a list of jobs."""
_MORE = ("next", "nextlink", "hasmore", "nextpage", "nextpagetoken", "nextcursor", "nextrecordsurl")


def unwrapped(table: Table, content: Any, header_score: HeaderScore) -> Any:
    """Return the jobs as records, rows or columns. What lay around them goes to the table's settings."""

    def score(rows: Any) -> int:
        return header_score([str(key) for key in rows[0]]) if rows else 0

    is_alone = isinstance(content, list) and len(content) == 1 and isinstance(content[0], Mapping)
    if is_alone and score(content) < _ENOUGH and any(_tables_in(content[0], ())):
        content = content[0]
    if not isinstance(content, Mapping):
        return _flattened(content, score)
    for key in ("jobs", "orders"):
        inner = content.get(key)
        if isinstance(inner, Mapping) or (isinstance(inner, list) and all(map(_is_row, inner))):
            _keep(table, content, key)
            return unwrapped(table, inner, header_score)
    if score([content]) >= _ENOUGH:
        return content
    found = [(path, _flattened(rows, score)) for path, rows in _tables_in(content, ())]
    found = [(path, rows) for path, rows in found if score(rows) >= _ENOUGH] or found[: len(found) == 1]
    if len(found) > 1:
        places = " and ".join(quoted(".".join(map(str, path))) for path, _ in found[:5])
        raise table.error(f'there are orders under {places}; rename the right key to "jobs"')
    if found:
        path, rows = found[0]
        for key in path:
            _keep(table, content, key)
            content = content[key]
        return rows
    if content and all(isinstance(row, Mapping) for row in content.values()):
        rows = list(content.values())
        if score(rows) >= _ENOUGH:  # The keys name the jobs, or only count them.
            counted = [str(key) for key in content] == [str(place) for place in range(len(rows))]
            return rows if counted else [{"index": key, **row} for key, row in content.items()]
    return content


def _is_row(value: object) -> bool:
    return isinstance(value, Mapping) or (hasattr(value, "__iter__") and not isinstance(value, str | bytes))


def _tables_in(
    content: Mapping[Any, Any], path: tuple[Any, ...]
) -> Iterator[tuple[tuple[Any, ...], list[Any]]]:
    names = next((content[key] for key in ("columns", "headers", "fields") if key in content), None)
    for key, inner in content.items():
        if isinstance(inner, Mapping) and len(path) < _DEEPEST:
            yield from _tables_in(inner, (*path, key))
        elif isinstance(inner, list) and inner and inner is not names and all(map(_is_row, inner)):
            if isinstance(names, list) and all(
                isinstance(row, list) and len(row) == len(names) for row in inner
            ):
                header = [name.get("name", "") if isinstance(name, Mapping) else name for name in names]
                index = content.get("index")
                if isinstance(index, list) and len(index) == len(inner) and isinstance(index[0], str):
                    header, inner = ["index", *header], [[a, *b] for a, b in zip(index, inner, strict=True)]
                inner = [header, *inner]
            yield (*path, key), inner


def _flattened(rows: Any, score: Callable[[Any], int]) -> Any:
    """Open records such as {"id": 7, "fields": {...}}."""
    if not (isinstance(rows, list) and rows and all(isinstance(row, Mapping) for row in rows)):
        return rows
    for key, inner in rows[0].items():
        if isinstance(inner, Mapping) and score([inner]) > max(score(rows), 1):
            return [
                {each: row[each] for each in row if each != key} | dict(row[key])
                if isinstance(row.get(key), Mapping)
                else row
                for row in rows
            ]
    nested = [key for key, inner in rows[0].items() if isinstance(inner, Mapping)]
    nested = [
        key for key in nested if score([_opened(key, rows[0][key])]) > (key not in _opened(key, rows[0][key]))
    ]
    for key in nested:
        rows = [
            {each: row[each] for each in row if each != key} | _opened(key, row[key])
            if isinstance(row.get(key), Mapping)
            else row
            for row in rows
        ]
    return rows


def _opened(key: Any, inner: Mapping[Any, Any]) -> dict[Any, Any]:
    """Open {"value": 90, "unit": "min"} into one cell, and any other object into a column for each key."""
    keys = {str(each).lower(): each for each in inner}
    if keys.keys() == {"$date"}:
        return {key: inner["$date"]}
    for amount, unit in (
        ("value", "unit"),
        ("amount", "unit"),
        ("amount", "currency"),
        ("value", "currency"),
        ("datetime", "timezone"),
    ):
        if keys.keys() == {amount, unit}:
            return {key: f"{inner[keys[amount]]} {inner[keys[unit]]}"}
    return {f"{key} {each}": value for each, value in inner.items()}


def _keep(table: Table, content: Mapping[Any, Any], taken: object) -> None:
    for key, value in content.items():
        if key != taken and key not in ("columns", "headers", "fields", "index", "schema"):
            table.settings[str(key)] = value
        if str(key).rpartition(".")[2].replace("_", "").lower() in _MORE and value:
            table.notes.append(f"The key {quoted(str(key))} says that this is only one page of the orders.")
