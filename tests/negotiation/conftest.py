import pytest

from negsched.negotiation import client
from tests.negotiation.stage import TOKEN, Stage


@pytest.fixture(scope="package")
def running_stage():
    with Stage() as running:
        yield running


@pytest.fixture
def stage(running_stage, tmp_path):
    running_stage.folder = tmp_path
    return running_stage


@pytest.fixture(autouse=True)
def surroundings(monkeypatch, tmp_path):
    monkeypatch.setenv("NEGSCHED_TOKEN", TOKEN)
    monkeypatch.setattr(client, "PAUSES", (0.01,) * len(client.PAUSES))
    monkeypatch.chdir(tmp_path)
