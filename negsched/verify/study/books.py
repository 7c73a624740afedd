"""Gathers a study's order books from files, folders and the generator, and names each."""

import hashlib
import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from negsched.errors import InputError
from negsched.files.generate import generate
from negsched.files.orders import read
from negsched.model.instance import Instance

BookLike = str | os.PathLike[str] | Instance
Books = BookLike | Iterable[BookLike] | Mapping[str, BookLike]
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")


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


def content_digest(instance: Instance) -> str:
    columns = (instance.manufacturer_time, instance.distributor_time, instance.due, instance.weight)
    numbers = (*columns, (instance.manufacturer_rate, instance.distributor_rate))
    text = repr((instance.job, [list(map(str, column)) for column in numbers]))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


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
