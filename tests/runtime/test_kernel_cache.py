import os
import subprocess
import sys
from pathlib import Path

KERNEL = """
from negsched.runtime.kernel import lean_kernel
from toy.names import LIMIT

@lean_kernel
def limit():
    return LIMIT
"""
SCRIPT = "from toy.compiled import limit; print(limit(), len(limit.stats.cache_hits))"


def test_an_edit_to_a_constant_two_imports_away_gives_fresh_machine_code(tmp_path):
    (toy := tmp_path / "toy").mkdir()
    (toy / "__init__.py").touch()
    (toy / "compiled.py").write_text(KERNEL)
    (toy / "names.py").write_text("from toy import (\n    values,\n)\nLIMIT = values.LIMIT")
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
        "PYTHONPATH": str(Path(__file__).parents[2]),
    }

    def value_and_cache_hits(limit):
        (toy / "values.py").write_text(f"LIMIT = {limit}")
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    assert [value_and_cache_hits(limit) for limit in (7, 8, 7)] == ["7 0", "8 0", "7 1"]
