"""What a study consists of: every run that it makes, and the settings that identify it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache, cached_property
from typing import Any

from negsched.model.instance import Instance
from negsched.verify.study.books import baseline_plan, content_digest, shop_settings
from negsched.verify.study.task import REFERENCE, Key, RunTask, StopRule, StudyMethod
from negsched.version import VERSION


@dataclass(frozen=True)
class Design:
    """Run r of every method has the seed ``seed + r - 1``, so runs pair up across methods.

    `reference` holds the stop rule of each book's reference solve. `ladders` lists, for each published
    method whose gap is to be split, the labels of its four states of repair. A book in `stop_by_book` is
    run under that rule instead of each method's own.
    """

    books: Mapping[str, Instance]
    methods: Mapping[str, StudyMethod]
    keys: Sequence[Key]
    reference: Mapping[str, StopRule]
    seed: int = 0
    threads: int = 1
    ladders: Sequence[Sequence[str]] = ()
    stop_by_book: Mapping[str, StopRule] = field(default_factory=dict)
    preset: str | None = None

    def seed_of(self, key: Key) -> int:
        return self.seed + key.run - 1

    def tasks(self) -> list[RunTask]:
        """List the references first, so that a study cut short can already be measured."""
        references = [Key(name, REFERENCE, 1) for name in self.books]
        return [
            RunTask(
                key,
                self.books[key.instance],
                self._method(key),
                self.seed_of(key),
                1 if key.method == REFERENCE else self.threads,
                baseline_plan=self._plans[key.instance],
            )
            for key in (*references, *self.keys)
        ]

    def _method(self, key: Key) -> StudyMethod:
        if key.method == REFERENCE:
            return StudyMethod(REFERENCE, "auto", self.reference[key.instance])
        method = self.methods[key.method]
        return replace(method, stop=self.stop_by_book.get(key.instance, method.stop))

    @cached_property
    def settings(self) -> dict[str, Any]:
        """All that can change a result. Where the runs take place, and how many at once, cannot."""
        return {
            "negsched": VERSION,
            "preset": self.preset,
            "runs": max(key.run for key in self.keys),
            "seed": self.seed,
            "threads": self.threads,
            "method": {label: _method_settings(method) for label, method in self.methods.items()},
            "book": {name: self._book_settings(name) for name in self.books},
        }

    def _book_settings(self, name: str) -> dict[str, Any]:
        own_rule = {"stop": asdict(self.stop_by_book[name])} if name in self.stop_by_book else {}
        shop = shop_settings(self.books[name], self._plans[name])
        content = {"content": content_digest(self.books[name])} | ({"shop": shop} if shop else {})
        return content | {"reference": asdict(self.reference[name])} | own_rule

    @cached_property
    def _plans(self) -> dict[str, bytes]:
        read = cache(baseline_plan)
        return {name: read(book.shop.baseline) for name, book in self.books.items()}

    @property
    def same_code(self) -> dict[str, str]:
        return {each.code.text_digest: each.code.digest for each in self.methods.values() if each.code}


def _method_settings(method: StudyMethod) -> dict[str, Any]:
    if method.code is None:
        variant = {"as_published": True} if method.as_published else {}
        return {"name": method.name, **variant, **method.settings, **asdict(method.stop)}
    parameters = {"parameters": {name: repr(value) for name, value in method.settings.items()}}
    return {"code": method.code.digest, **(parameters if method.settings else {}), **asdict(method.stop)}
