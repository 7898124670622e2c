"""Adds files to several data folders, and sends itself SIGKILL at a different point in each.

The first folder's run goes through, and shows where the points are: entering or leaving any
function that touches the disk. Each run is a fork, so that the imports are paid for once.
"""

import json
import os
import signal
import sys
from pathlib import Path

import calc.audit.run  # noqa: F401
import extractors.intake  # noqa: F401
from flows.add import add
from flows.run import open_run

WATCHED = tuple(os.path.join("warehouse", f"{name}.py") for name in ("draft", "files", "archive"))  # noqa: PTH118
CRITICAL = ("append_lines", "publish", "replace_durably")


def run_in_fork(home, files, kill_at):
    if pid := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    points = []

    def watch(frame, event, argument):
        if event in ("call", "return") and frame.f_code.co_filename.endswith(WATCHED):
            if len(points) == kill_at:
                os.kill(os.getpid(), signal.SIGKILL)
            points.append(frame.f_code.co_name)

    sys.setprofile(watch)
    with open_run(home, "add") as run:
        add(run, files)
    sys.setprofile(None)
    Path(home, "..", "points.json").write_text(json.dumps(points))
    os._exit(0)


if __name__ == "__main__":
    first, *homes = sys.argv[1].split(os.pathsep)
    assert run_in_fork(first, sys.argv[2:], None) == 0
    names = json.loads(Path(first, "..", "points.json").read_text())
    chosen = [number for number, name in enumerate(names) if name in CRITICAL]
    others = [number for number in range(len(names)) if number not in chosen]
    chosen += others[:: len(others) // (len(homes) - len(chosen))]
    for home, point in zip(homes, chosen, strict=False):
        assert run_in_fork(home, sys.argv[2:], point) == -signal.SIGKILL
