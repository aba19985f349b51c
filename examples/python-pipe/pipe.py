#!/usr/bin/env python3
"""Pipes readings into three nodes, a row at a time, and reads each result from the computation point's JSON lines.

The three programs must be on PATH. The air is simulated; on radios, name their profiles and leave out `veccomp air`.
"""

import json
import subprocess
import sys
from contextlib import ExitStack
from typing import IO

NODES = ["east", "north", "west"]
READINGS = [[18, 21, 24], [19, 22, 28], [20, float("nan"), 23]]
JOB = ["--nodes", ",".join(NODES), "--functions", "mean,max", "--range", "15:30", "--patience", "60s"]


def start(stack: ExitStack, *command: str, log: int | None = None) -> tuple[IO[str], IO[str], IO[str] | None]:
    """Returns a program's input, output and log. The program is stopped when the stack closes."""
    pipe = subprocess.PIPE
    program = stack.enter_context(subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=log, text=True))
    stack.callback(program.terminate)
    assert program.stdin and program.stdout
    return program.stdin, program.stdout, program.stderr


def address_in(log: IO[str]) -> str:
    for line in log:
        if line.startswith("Listening for nodes at "):
            return line.split()[-1]
        sys.stderr.write(line)
    sys.exit("The computation point did not start.")


def main() -> None:
    with ExitStack() as stack:
        _, air, _ = start(stack, "veccomp", "air", "--port", "0", "--patience", "60s")
        radio = ["--profile", "loopback", "--air", air.readline().strip()]
        cp = ["veccomp-cp", "run", *JOB, *radio, "--channels", "4", "--listen", "0", "--format", "jsonl"]
        _, results, log = start(stack, *cp, log=subprocess.PIPE)
        assert log
        node = ["veccomp-node", "run", *radio, "--cp", address_in(log), "--input", "-"]
        inputs = [start(stack, *node, "--name", name)[0] for name in NODES]

        for row in READINGS:
            for pipe, reading in zip(inputs, row):
                print(reading, file=pipe, flush=True)
            result = json.loads(results.readline())
            print(f"{row}: mean {result['mean']:g}, max {result['max']:g}, {result['nodes']} nodes, {result['status']}")

        # The job is done when every input has ended.
        for pipe in inputs:
            pipe.close()
        sys.stderr.write(log.read())


if __name__ == "__main__":
    main()
