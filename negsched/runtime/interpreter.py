"""One child process and the pipes to it. `negsched.runtime.child` is the way to use it."""

import atexit
import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from negsched.errors import NegschedError
from negsched.runtime import keeper

_BOOT = "import sys; sys.path[:] = sys.argv[3:]; from negsched.runtime.child_main import serve; serve()"
_NEW_PROCESS_GROUP = 0x200

living: set["Interpreter"] = set()


class ChildDiedError(NegschedError):
    """The process ended without an answer. A negative `status` is the signal that killed it."""

    status = 0


def _apart() -> dict[str, Any]:
    """A group of its own keeps the terminal's Ctrl-C away, and holds any program that the process starts."""
    return {"creationflags": _NEW_PROCESS_GROUP} if sys.platform == "win32" else {"start_new_session": True}


class Interpreter:
    """Any thread may end it. Unless it is `heard`, what it prints is kept only to explain its death."""

    def __init__(self, module: str, environment: Mapping[str, str], heard: bool) -> None:
        self.inbox: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._ending = threading.Lock()
        self._folder = Path(tempfile.mkdtemp(prefix="negsched-"))
        paths = [*map(os.path.abspath, sys.path), str(Path(__file__).parents[2])]
        with (self._folder / "log").open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _BOOT, module, self._folder, *paths],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=None if heard else log,
                env={**os.environ, **environment},
                **_apart(),
            )
        self._keeper = subprocess.Popen(
            [sys.executable, "-I", "-S", keeper.__file__, str(self._process.pid), self._folder],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            **_apart(),
        )
        living.add(self)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, daemon=True).start()

    @property
    def running(self) -> bool:
        return self in living and self._process.poll() is None

    @property
    def finished(self) -> bool:
        """Whether nothing more will arrive. A fork of the process may keep its pipe open after its death."""
        if self.running and self._reader.is_alive():
            return False
        self._reader.join(1)
        return self.inbox.empty()

    def send(self, request: object) -> None:
        self._outbox.put(pickle.dumps(request))

    def _write(self) -> None:
        assert self._process.stdin is not None
        with suppress(OSError), self._process.stdin as pipe:
            while data := self._outbox.get():
                pipe.write(data)
                pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout is not None
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._process.stdout as pipe:
            while True:
                self.inbox.put(pickle.load(pipe))

    def death(self) -> ChildDiedError:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        last_words = []
        with suppress(OSError):
            last_words = (self._folder / "log").read_text(errors="replace").strip().splitlines()[-1:]
        self.end()
        summary = f"the solver's process ended unexpectedly with status {self._process.returncode}"
        error = ChildDiedError(": ".join([summary, *last_words]))
        error.status = self._process.returncode
        return error

    def end(self) -> None:
        if self not in living:
            return
        with self._ending:
            if self in living:
                # Windows may give a dead process's number to another, but no system does so with a group's.
                if self._process.poll() is None or sys.platform != "win32":
                    keeper.end_family(self._process.pid)
                for process in (self._process, self._keeper):
                    process.kill()
                    process.wait()
                self._outbox.put(b"")
                shutil.rmtree(self._folder, ignore_errors=True)
                self.forget()

    def forget(self) -> None:
        assert self._keeper.stdin is not None
        self._keeper.stdin.close()
        living.discard(self)


@atexit.register
def _end_all() -> None:
    for interpreter in list(living):
        interpreter.end()


def _forget_all() -> None:
    """A forked copy of this process must neither end its interpreters nor keep their keepers waiting."""
    for interpreter in list(living):
        interpreter.forget()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_all)
