"""An RTI, and federates as processes on it."""

import concurrent.futures
import contextlib
import itertools
import multiprocessing
import subprocess
from collections.abc import Callable, Iterator
from typing import Any

from tidelock_federate import Admin, Federate, Module

Program = Callable[[Federate], Any]

MODULE = Module("bench").object_class("Body", {"X": "HLAfloat64BE", "On": "HLAboolean"})


def _play(url: str, federation: str, name: str, program: Program) -> Any:
    with Federate(name, rti=url, federation=federation, lookahead=0) as federate:
        return program(federate)


class Stage:
    def __init__(self, url: str, pool: concurrent.futures.Executor) -> None:
        self._url, self._pool, self._numbers = url, pool, itertools.count()

    def run(self, end: float, **programs: Program) -> dict[str, Any]:
        """Runs functions as federates of their names, and returns what each gives."""
        federation = f"bench-{next(self._numbers)}"
        with Admin(self._url) as admin:
            admin.create(federation, modules=[MODULE], roster=programs, parameters={"end": end})
        futures = {
            name: self._pool.submit(_play, self._url, federation, name, program)
            for name, program in programs.items()
        }
        return {name: future.result() for name, future in futures.items()}


@contextlib.contextmanager
def stage() -> Iterator[Stage]:
    command = ["tidelock", "rti", "--listen", "127.0.0.1:0"]
    context = multiprocessing.get_context("spawn")
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as rti,
        concurrent.futures.ProcessPoolExecutor(2, context) as pool,
    ):
        try:
            assert rti.stdout is not None
            yield Stage(rti.stdout.readline().split()[-1].decode(), pool)
        finally:
            rti.terminate()
