import pytest

import negsched
from negsched.cli import main
from tests.output.results import deal


@pytest.fixture
def saved(tmp_path):
    """Save a result, by default the worked example, and return the path."""

    def save(form, result=None):
        path = tmp_path / f"plan.{form}"
        negsched.save(result or deal(), path)
        return path

    return save


@pytest.fixture
def orders(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text("job,manufacturer_time,distributor_time,due,weight\nA,1,1,9,1\nB,2,1,7,2\nC,3,2,5,10\n")
    return path


@pytest.fixture
def command(capsys):
    """Run a command, and return its status, output and errors."""
    return lambda *words: (main(list(map(str, words))), *capsys.readouterr())
