"""A study in the terminal: its progress while it runs, and its summaries at the end."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from negsched.report.figures import printable
from negsched.report.progress import progress_bar
from negsched.report.study.document import Block, Paragraph, SummaryTable
from negsched.report.study.save import save_study
from negsched.report.terminal import console, say, table
from negsched.verify.study.conduct import StudyProgress

_FAILURES_NAMED = 10
_SECONDS_BETWEEN_LINES = 10.0
_SHARE_OF_TIME_FOR_SAVING = 0.02


def show(blocks: Iterable[Block]) -> None:
    screen = console()
    for block in blocks:
        if isinstance(block, Paragraph):
            say(screen, block.text)
        elif isinstance(block, SummaryTable):
            say(screen, block.title, "bold")
            screen.print(table(block.headings, block.rows, block.left))
            if block.note:
                say(screen, block.note, "dim")
        screen.print()


@contextmanager
def study_progress(outputs: Sequence[Path]) -> Iterator[Callable[[StudyProgress], None]]:
    """Yield a `progress` argument that also keeps the CSV and JSON among `outputs` nearly up to date."""
    watcher = _Watcher([path for path in outputs if path.suffix.lower() in (".csv", ".json")])
    try:
        with progress_bar("Running", 1) as bar:

            def report(step: StudyProgress) -> None:
                watcher.note(step)
                failed = f", {watcher.failed:,} failed" if watcher.failed else ""
                bar(step.done / step.total, f"{step.done:,} of {step.total:,} done{failed}")

            yield report
    except KeyboardInterrupt:
        if watcher.latest and outputs:
            watcher.save()
            _tell(f"{watcher.latest.done:,} of {watcher.latest.total:,} are saved; the same command resumes")
        raise


class _Watcher:
    def __init__(self, row_files: Sequence[Path]) -> None:
        self.failed = 0
        self.latest: StudyProgress | None = None
        self._row_files = row_files
        self._next_save = 0.0
        self._next_line = time.monotonic() + _SECONDS_BETWEEN_LINES

    def note(self, step: StudyProgress) -> None:
        self.latest = step
        if step.key is None:
            for note in step.notes:
                _tell(note)
            if step.done:
                _tell(f"resuming with {step.done:,} of {step.total:,} runs and references saved")
            return
        if step.error is not None:
            self.failed += 1
            if self.failed <= _FAILURES_NAMED:
                _tell(f"{step.key.method} failed on {step.key.instance}, run {step.key.run}: {step.error}")
        if time.monotonic() >= self._next_save:
            self.save()
        if time.monotonic() >= self._next_line and not sys.stderr.isatty():
            _tell(f"{step.done:,} of {step.total:,} done")
            self._next_line = time.monotonic() + _SECONDS_BETWEEN_LINES

    def save(self) -> None:
        if self.latest and self._row_files:
            started = time.monotonic()
            if (study := self.latest.so_far()).rows:
                for path in self._row_files:
                    save_study(study, path)
            self._next_save = started + (time.monotonic() - started) / _SHARE_OF_TIME_FOR_SAVING


def _tell(line: str) -> None:
    print(
        f"negsched: {printable(line)}", file=sys.stderr
    )  # a live bar catches this, and moves out of its way
