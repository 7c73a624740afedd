"""How long order books of 100,000 rows take to read, and oversized files to be refused.

Run `python -m benchmarks.reading`. Times are CPU seconds for `negsched.read`, the instance included.
"""

import json
import random
import tempfile
import time
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import negsched

ROWS = 100_000
START = datetime(2027, 1, 13, 8)
READ_SECONDS = 2.0
REFUSE_SECONDS = 1.0
HEADER = "job,manufacturer_time,distributor_time,due,weight"


def clock(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02}"


def day_first(minutes: int) -> str:
    return f"{START + timedelta(minutes=minutes):%d/%m/%Y %H:%M}"


def books() -> Iterator[tuple[str, bytes, dict[str, Any], float | None]]:
    draw = random.Random(0).randint
    jobs = [(f"J{row}", draw(1, 9999), draw(1, 9999), draw(0, 5_000_000), draw(1, 10)) for row in range(ROWS)]

    def table(header: str, lines: Iterator[str]) -> str:
        return "\n".join([header, *lines])

    whole = table(HEADER, (f"{j},{a},{b},{d},{w}" for j, a, b, d, w in jobs))
    yield "CSV, whole numbers", whole.encode(), {}, READ_SECONDS
    decimals = table(HEADER, (f"{j},{a / 100},{b / 100},{d / 100},{w / 4}" for j, a, b, d, w in jobs))
    yield "CSV, decimals", decimals.encode(), {}, READ_SECONDS
    german = table(
        "Aufträge\n\nAuftrag;Kunde;Produktionszeit;Versandzeit;Termin;Gewicht",
        (f"{j};Müller {w};{a / 100};{b / 100};{d / 100:_};{w}" for j, a, b, d, w in jobs),
    )
    german = german.replace(".", ",").replace("_", ".")
    yield "CSV, Windows-1252, decimal commas, thousands marks", german.encode("cp1252"), {}, READ_SECONDS
    dated = table(HEADER, (f"{j},{clock(a)},{clock(b)},{day_first(d)},{w}" for j, a, b, d, w in jobs))
    yield "CSV, UTF-16, durations and dates", dated.encode("utf-16"), {"start": START}, READ_SECONDS
    records = [dict(zip(HEADER.split(","), job, strict=True)) for job in jobs]
    yield "JSON", json.dumps(records).encode(), {}, None


def oversized(folder: Path) -> Iterator[tuple[str, Path]]:
    path = folder / "oversized"
    with path.open("wb") as file:
        file.truncate(10**9)
    yield "Refuse a file of 1 GB", path
    path.write_text(HEADER + "\nJ,1,1,1,1" * 1_000_000)
    yield "Refuse 1,000,000 rows", path
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/workbook.xml", "w") as part,
    ):
        for _ in range(300):
            part.write(b" " * 10**6)
    yield "Refuse a workbook that unpacks to 300 MB", path


def report(work: str, seconds: float, target: float | None, done: bool) -> None:
    verdict = "" if target is None else "met" if done and seconds <= target else "missed"
    print(f"| {work} | {seconds:.2f} | {target or ''} | {verdict} |", flush=True)


def main() -> None:
    read = negsched.read
    print("| Work | Seconds | Target | |\n|---|---:|---:|---|")
    with tempfile.TemporaryDirectory() as name:
        path = Path(name) / "orders"
        for work, content, options, target in books():
            path.write_bytes(content)
            started = time.process_time()
            jobs = len(read(path, **options))
            report(work, time.process_time() - started, target, jobs == ROWS)
        for work, path in oversized(Path(name)):
            started, refused = time.process_time(), False
            try:
                read(path)
            except negsched.InputError as error:
                refused = "limit" in str(error)
            report(work, time.process_time() - started, REFUSE_SECONDS, refused)


if __name__ == "__main__":
    main()
