"""A real RTI on a free port, and federates on threads. `tidelock` must be on the PATH."""

import concurrent.futures
import contextlib
import faulthandler
import itertools
import subprocess
import threading

import pytest
from tidelock_federate import Admin, Federate, Module

MODULE = (
    Module("test")
    .dimension("Floor")
    .record("Point", {"X": "HLAfloat64BE", "Y": "HLAfloat64BE"})
    .interaction_class("ValveState", {"Valve": "HLAinteger32BE", "IsOpen": "HLAboolean"})
    .interaction_class("ValveState.Forced", {"Reason": "HLAunicodeString"})
    .interaction_class("Blob", {"Data": "HLAopaqueData"})
    .object_class("Queue", {"Length": "HLAinteger32BE", "Place": "Point"})
    .object_class("Body", {"Height": "HLAfloat64BE", "Speed": "HLAfloat64BE"})
)
NUMBERS = itertools.count()


@pytest.fixture(autouse=True)
def a_hang_is_a_failure():
    faulthandler.dump_traceback_later(600, exit=True)
    yield
    faulthandler.cancel_dump_traceback_later()


@contextlib.contextmanager
def serve(*flags):
    """An RTI's process and URL."""
    command = ["tidelock", "rti", "--listen", "127.0.0.1:0", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as rti:
        try:
            yield rti, rti.stdout.readline().split()[-1].decode()
        finally:
            rti.kill()


@pytest.fixture(scope="session")
def url():
    with serve() as (_, url):
        yield url


class Federation:
    def __init__(self, url, roster):
        self.url, self.name = url, f"test-{next(NUMBERS)}"
        with Admin(url) as admin:
            admin.create(
                self.name, modules=[MODULE], roster=roster, parameters={"end": 9.5}, seed=7
            )

    def join(self, name, **options):
        return Federate(name, rti=self.url, federation=self.name, **options)

    def digest(self):
        with Admin(self.url) as admin:
            return admin.status(self.name)[0].digest


@pytest.fixture
def federation(url):
    """Makes a federation with a roster."""
    return lambda *roster: Federation(url, roster)


@pytest.fixture
def together(federation):
    """Runs functions as federates of their names, and returns what each gives."""

    def run(*, lookaheads=None, **programs):
        made = federation(*programs)

        def play(name, future):
            try:
                with made.join(name, lookahead=(lookaheads or {}).get(name, 0)) as federate:
                    result = programs[name](federate)
                future.set_result(result)
            except BaseException as error:
                future.set_exception(error)

        futures = {name: concurrent.futures.Future() for name in programs}
        for job in futures.items():
            threading.Thread(target=play, args=job, daemon=True).start()
        return {name: future.result() for name, future in futures.items()}

    return run
