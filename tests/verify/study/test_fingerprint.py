"""Which edits make a heuristic another one."""

import pickle
import subprocess
import sys

import pytest

from negsched.verify.study.heuristic_code import code_by_name, code_of
from tests.verify.study.support import ENVIRONMENT

SCRIPT = '''
import math
import numpy as np
STEPS = 10
OTHERS = 20
TABLE = np.arange(5000)
rng = np.random.default_rng(1)

class Move:
    def apply(self):
        return 30

def helper():
    """Words."""
    return sorted([], reverse=True), math.sqrt(STEPS)  # a comment

def cooling_at(rate):
    return lambda book: (rate, helper(), Move(), TABLE, rng, book in {"a", "b"})

def other(book):
    return OTHERS + 40

f = cooling_at(0.9)
'''
HARMLESS = [
    ("a comment", "another\n\n# and more"),
    ("Words.", "Other words."),
    ("+ 40", "+ 41"),
    ("OTHERS = 20", "OTHERS = 21"),
    ("import math", "import math, os\ndef third(book):\n    return os.name"),
    ('"a", "b"', "'a',  'b'"),
]
TELLING = [
    ("STEPS = 10", "STEPS = 11"),
    ("sqrt", "log"),
    ("reverse=", "key="),
    ("30", "31"),
    ("0.9", "0.5"),
    ("default_rng(1)", "default_rng(2)"),
    ("np.arange(5000)", "np.arange(5000); TABLE[2500] = 0"),
]


@pytest.mark.parametrize("given_as", ["name", "function"])
@pytest.mark.parametrize(("old", "new"), HARMLESS + TELLING)
def test_only_an_edit_that_the_heuristic_can_reach_changes_it(tmp_path, given_as, old, new):
    def digest(source):
        if given_as == "name":
            (tmp_path / "mine.py").write_text(source)
            return code_by_name(f"{tmp_path / 'mine.py'}:f").digest
        exec(source, script := {"__name__": "__main__"})
        return code_of(script["f"]).digest

    assert (digest(SCRIPT.replace(old, new)) == digest(SCRIPT)) == ((old, new) in HARMLESS)


def test_code_that_looks_names_up_depends_on_its_whole_file(tmp_path):
    def digest(number):
        (tmp_path / "mine.py").write_text(f"def f(b): return globals()['move_' + b]\ndef move_a(): {number}")
        return code_by_name(f"{tmp_path / 'mine.py'}:f").digest

    assert digest(1) != digest(2)


def test_a_function_is_the_same_in_the_next_start_of_its_script():
    script = f"{SCRIPT}\nfrom negsched.verify.study.heuristic_code import code_of\nprint(code_of(f).digest)"
    first, second = (
        subprocess.check_output([sys.executable, "-c", script], env=ENVIRONMENT | {"PYTHONHASHSEED": seed})
        for seed in "12"
    )
    assert first == second


def test_the_code_that_travels_is_what_the_heuristic_imports(tmp_path, monkeypatch):
    files = {
        "mine.py": "import numpy\ndef f(book):\n    from kit import moves\n    return moves.first",
        "kit/__init__.py": "",
        "kit/moves.py": "from .deep.rules import order as first",
        "kit/deep/rules.py": "from .. import moves\norder = 0",
        "unrelated.py": "",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    code = code_by_name("mine:f")
    assert set(code.sources) == set(files) - {"unrelated.py"}
    (tmp_path / "kit/deep/rules.py").write_text("order = 1")
    assert code_by_name("mine:f").digest != code.digest

    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).load()(None))"
    printed = subprocess.check_output(
        [sys.executable, "-c", script], input=pickle.dumps(code), env=ENVIRONMENT
    )
    assert printed.strip() == b"0", "an edit while the study runs must not reach it"
