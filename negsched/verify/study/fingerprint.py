"""What identifies a heuristic: the code that it can reach, whatever its comments, layout and neighbours.

Where the text leaves it open whether something is reached, it counts, so doubt costs a rerun and never a
stale row. Data files and installed packages are not seen.
"""

import ast
import copy
import dis
import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
_REFLECTION = {"globals", "locals", "vars", "eval", "exec", "getattr", "getmembers", "__dict__"}
_MAIN_GUARD = "if __name__ == '__main__':"


def short_hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def reached_code(sources: Mapping[str, bytes], names: Iterable[str]) -> list[tuple[str, str]]:
    """Return, by file, each statement that runs on import or defines a name that `names` lead to."""
    parts = [(file, *part) for file in sorted(sources) for part in _parts(sources[file])]
    wanted, kept = set(names), dict[int, tuple[str, str]]()
    while found := [
        place
        for place, (_, defined, _) in enumerate(parts)
        if place not in kept and (defined is None or defined in wanted or wanted & _REFLECTION)
    ]:
        for place in found:
            file, _, node = parts[place]
            kept[place] = (file, ast.unparse(node))
            wanted.update(_mentions(node))
    return [kept[place] for place in sorted(kept)]


def _parts(source: bytes) -> Iterator[tuple[str | None, ast.AST]]:
    """Yield each top-level statement, with the name that it defines if it does nothing else."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return  # importing it will name the fault
    for node in ast.walk(tree):
        if isinstance(node, (*_FUNCTIONS, ast.ClassDef, ast.Module)) and ast.get_docstring(node) is not None:
            del node.body[0]
    for node in tree.body:
        match node:
            case ast.FunctionDef(decorator_list=[]):
                yield node.name, node
            case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
                yield None if any(isinstance(each, ast.Call) for each in ast.walk(node)) else name, node
            case ast.Import() | ast.ImportFrom():
                for alias in node.names:
                    alone = copy.copy(node)
                    alone.names = [alias]
                    yield None if alias.name == "*" else alias.asname or alias.name.split(".")[0], alone
            case ast.If(orelse=[]) if ast.unparse(node).startswith(_MAIN_GUARD):
                pass
            case _:
                yield None, node


def _mentions(node: ast.AST) -> Iterator[str]:
    for each in ast.walk(node):
        match each:
            case ast.Name(id=name) | ast.Attribute(attr=name) | ast.alias(name=name):
                yield name
            case ast.Constant(value=str(name)):
                yield name


class LiveCode:
    """The description of a function object, with all that it captures or uses from its script or notebook.

    Code from other modules is only named, in `modules` and `names`, since their files tell the rest.
    """

    def __init__(self, function: object) -> None:
        self.modules: set[str] = set()
        self.names: set[str] = set()
        self._open: set[int] = set()
        self.description = self._describe(function)

    def _describe(self, value: Any) -> object:
        if id(value) in self._open:
            return "itself"
        self._open.add(id(value))
        try:
            return self._content(value)
        finally:
            self._open.remove(id(value))

    def _content(self, value: Any) -> object:
        match value := getattr(value, "py_func", value):
            case list() | tuple():
                return [self._describe(each) for each in value]
            case Mapping():
                return self._describe(list(value.items()))
            case set() | frozenset():
                return sorted(repr(self._describe(each)) for each in value)
            case np.ndarray() if value.dtype != object:
                return value.shape, hashlib.sha256(value.tobytes()).hexdigest()
            case partial():
                return self._describe((value.func, value.args, value.keywords))
            case MethodType():
                return self._describe((value.__func__, value.__self__))
            case staticmethod() | classmethod():
                return self._describe(value.__func__)
            case property():
                return self._describe(value.fget)
            case CodeType():
                return self._steps(value)
            case ModuleType():
                self.modules.add(value.__name__)
                return value.__name__
            case FunctionType() | type():
                return self._definition(value)
            case None | int() | float() | str() | bytes():
                return repr(value)
        try:
            state = value.__reduce_ex__(4)
        except Exception:  # an object may refuse in any way
            state = ()
        return shown(value), self._describe((state[:3], getattr(value, "__wrapped__", None)))

    def _definition(self, value: Any) -> object:
        self.modules.add(value.__module__ or "__main__")
        self.names.update(value.__qualname__.split("."))
        by_value = value.__module__ in ("__main__", None) or "<" in value.__qualname__
        if isinstance(value, type):
            members = {name: each for name, each in vars(value).items() if callable(each) or name[0] != "_"}
            return value.__qualname__, by_value and self._describe((value.__bases__, members))
        held = (
            value.__defaults__,
            value.__kwdefaults__,
            [cell.cell_contents for cell in value.__closure__ or ()],
        )
        if not by_value:
            return value.__qualname__, self._describe(held)
        names = sorted(_names_in(value.__code__))
        self.names.update(names)
        used = {name: value.__globals__[name] for name in names if name in value.__globals__}
        return self._describe((value.__code__, held, used))

    def _steps(self, code: CodeType) -> object:
        steps = [(each.opname, each.argval) for each in dis.get_instructions(code)]
        keywords = [each for each in code.co_consts if isinstance(each, tuple)]  # not every Python lists them
        return code.co_varnames, code.co_exceptiontable, self._describe((steps, keywords))


def _names_in(code: CodeType) -> set[str]:
    inner = (each for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*map(_names_in, inner))


def shown(value: object) -> str:
    """Addresses differ from one start to the next, and would keep a study from resuming."""
    return re.sub(r" at 0x\w+", "", repr(value))
