"""Gathers a study's order books from files, folders and the generator, and names each."""

import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from negsched.errors import InputError, option
from negsched.files.generate import generate
from negsched.files.orders import read
from negsched.files.orders.options import Settings
from negsched.files.shop_file import KEYS, SHOP_KEYS, settings_of
from negsched.files.tables.table import Table
from negsched.model.instance import SHOP_COLUMNS, Instance
from negsched.model.options import BASELINES
from negsched.verify.study.fingerprint import short_hash

BookLike = str | os.PathLike[str] | Instance
Books = BookLike | Iterable[BookLike] | Mapping[str, BookLike]
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".json")


def gather(books: Books, skip: Collection[Path] = (), **reading: Any) -> dict[str, Instance]:
    """Return the books by name. A folder gives its order books, except the files in `skip`."""
    if isinstance(books, Mapping):
        return {str(name): _instance(book, reading) for name, book in books.items()}
    listed = [books] if isinstance(books, str | os.PathLike) or not isinstance(books, Iterable) else books
    found: list[Any] = []
    for book in listed:
        is_folder = isinstance(book, str | os.PathLike) and Path(book).is_dir()
        found += _files_in(Path(book), skip) if is_folder else [book]  # type: ignore[arg-type]
    # A file that is named twice, perhaps once through its folder, is still one book.
    once = {Path(book).resolve() if isinstance(book, str | os.PathLike) else id(book): book for book in found}
    instances = [_instance(book, reading) for book in once.values()]
    return dict(zip(_names(instances), instances, strict=True))


def generated(families: Iterable[str], sizes: Iterable[int], count: int) -> dict[str, Instance]:
    """Draw `count` books of each family and size, with the generator's seeds 1 to `count`."""
    return {
        f"{family}_{jobs}_{seed}": generate(family, jobs, seed)
        for family in families
        for jobs in sizes
        for seed in range(1, count + 1)
    }


def in_shop(book: Instance, shop: Any = None, **keywords: Any) -> Instance:
    """Return a generated book under the shop options of `read`, which override its own."""
    if shop is None and not keywords.keys() & SHOP_KEYS:
        return book
    own = Table(str(book.source), [], settings=settings_of(book))
    options = Settings(shop, {key: keywords[key] for key in keywords if key in KEYS}).options(own)
    return book._replaced(
        start=options.start, time_unit=options.time_unit, shop=options.shop, **options.rates
    )


def content_digest(instance: Instance) -> str:
    """A book in the paper's model has the digest that it always had, so that its journals resume."""
    columns = (instance.manufacturer_time, instance.distributor_time, instance.due, instance.weight)
    numbers = (*columns, (instance.manufacturer_rate, instance.distributor_rate))
    more = [
        (name, list(map(str, getattr(instance, name)))) for name in SHOP_COLUMNS if name in instance.features
    ]
    return short_hash((instance.job, [list(map(str, column)) for column in numbers], *more))


def shop_settings(instance: Instance, plan: bytes) -> dict[str, Any]:
    """Return what else shapes a book's costs. A baseline's plan counts by its content, wherever it lies."""
    settings = instance.shop.to_dict()
    if instance.calendar and any(firm.hours for firm in instance.firms):
        start = instance.calendar.start
        settings |= {
            "start": f"{start.isoformat()} {start.tzinfo or ''}".strip(),
            "time_unit": instance.time_unit,
        }
    else:
        settings = {key: settings[key] for key in settings if key not in ("country", "time_zone")}
    return settings | ({"baseline": f"plan {short_hash(plan)}"} if plan else {})


def baseline_plan(baseline: str) -> bytes:
    """Return the file that a stated baseline names, which travels with each run; nothing for a rule."""
    try:
        return b"" if baseline in BASELINES else Path(baseline).read_bytes()
    except OSError as error:
        rules = ", ".join(BASELINES)
        raise InputError(
            f"{option('baseline')} takes {rules} or a saved plan; {baseline}: {error.strerror}"
        ) from None


def _instance(book: Any, reading: Mapping[str, Any]) -> Instance:
    return book if isinstance(book, Instance) else read(book, **reading)


def _files_in(folder: Path, skip: Collection[Path]) -> list[Path]:
    skipped = {path.resolve() for path in skip}
    files = [
        path
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in _SUFFIXES
        and not path.name.startswith((".", "~$"))
        and path.resolve() not in skipped
    ]
    if not files:
        raise InputError(f"{folder}: this folder holds no order book ({', '.join(_SUFFIXES)})")
    return files


def _names(instances: list[Instance]) -> list[str]:
    """Use the file's stem, then the whole path where stems clash, then a number."""
    sources = [instance.source or f"book_{place}" for place, instance in enumerate(instances, 1)]
    stems = Counter(Path(source).stem for source in sources)
    names = [Path(source).stem if stems[Path(source).stem] == 1 else source for source in sources]
    uses = Counter(names)
    return [name if uses[name] == 1 else f"{name} ({place})" for place, name in enumerate(names, 1)]
