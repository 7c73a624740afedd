"""Ends a child process, with all that it started, once its parent has gone.

A child that holds the interpreter's lock cannot notice that itself, so this file runs beside it as a script.
Its input closes however the parent ends. It needs nothing but the standard library.
"""

import os
import sys


def end_family(leader: int) -> None:
    """Kill a process that leads a group of its own, and the programs that it started."""
    try:
        if sys.platform == "win32":
            import subprocess

            subprocess.run(["taskkill", "/F", "/T", "/PID", str(leader)], capture_output=True, check=False)
        else:
            os.killpg(leader, 9)
    except OSError:
        return  # all of them have ended already


if __name__ == "__main__":
    sys.stdin.buffer.read()
    end_family(int(sys.argv[1]))
    import shutil

    shutil.rmtree(sys.argv[2], ignore_errors=True)
