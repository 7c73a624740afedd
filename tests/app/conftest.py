import asyncio
import threading
from contextlib import contextmanager

import httpx
import pytest
import uvicorn

import negsched.replanning.replan
import negsched.solving.solve
import negsched.solving.tradeoff.tradeoff
from negsched.app.server import build_app
from negsched.app.workspace import Workspace
from negsched.errors import under_command
from negsched.negotiation.listening import bind

SECRET, PORT = "a-secret-for-the-tests", 8123


@pytest.fixture
def search(monkeypatch):
    """The options of every search, which count iterations and not seconds."""
    options, solve = {"time_limit": None, "iterations": 2, "workers": 1}, negsched.solving.solve.solve
    for module in (negsched.solving.solve, negsched.replanning.replan):
        monkeypatch.setattr(module, "solve", lambda book, **given: solve(book, **given | options))
    tradeoff = negsched.solving.tradeoff.tradeoff.tradeoff
    more = {"time_limit": None, "iterations": 6, "workers": 1}
    monkeypatch.setattr(
        negsched.solving.tradeoff.tradeoff, "tradeoff", lambda book, **given: tradeoff(book, **given | more)
    )
    return options


@pytest.fixture
def space(search):
    under_command.set()
    yield (workspace := Workspace())
    workspace.stop()
    finish(workspace)
    under_command.clear()


def finish(workspace):
    if task := workspace.task:
        task.thread.join()


class Planner:
    """Uses the page's routes without a browser. Each step returns the page once any search has ended."""

    def __init__(self, workspace):
        self.space = workspace
        transport = httpx.ASGITransport(build_app(workspace, SECRET, PORT))
        self._client = httpx.AsyncClient(transport=transport, base_url=f"http://127.0.0.1:{PORT}/{SECRET}/")

    def get(self, path):
        return asyncio.run(self._client.get(path))

    def post(self, path, **request):
        return asyncio.run(self._client.post(path, **request))

    def do(self, action, **fields):
        return self._page(self.post("do", json={"do": action, **fields}))

    def drop(self, name, content, role="orders"):
        return self._page(self.post("upload", params={"name": name, "role": role}, content=content))

    def _page(self, response):
        assert response.status_code == 200, response.text
        finish(self.space)
        return self.get("page").json()["html"]


@pytest.fixture
def planner(space):
    return Planner(space)


@contextmanager
def served(workspace):
    with bind("127.0.0.1", 0) as listener:
        listener.listen()
        port = listener.getsockname()[1]
        server = uvicorn.Server(uvicorn.Config(build_app(workspace, SECRET, port), log_config=None))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{port}/{SECRET}/"
        finally:
            server.should_exit = True
            thread.join()
