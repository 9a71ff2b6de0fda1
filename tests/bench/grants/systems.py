"""Runs one workload once on one system, and checks what every federate received."""

import contextlib
import json
import os
import random
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, NamedTuple

from workloads import Workload, receipts, work

HERE = Path(__file__).parent
PYTHON_FEDERATE = [sys.executable, str(HERE / "python_federate.py")]
RECEIPT = re.compile(r"receipt (\d+) (\d+) (\d+) (\S+)")


class FailedError(Exception):
    """A run ended badly, or a federate received the wrong thing."""


class Programs(NamedTuple):
    tidelock: str
    bench: str
    helics_broker: str
    helics_federate: str


class Sample(NamedTuple):
    rate: float
    # The peak resident memory of the RTI, broker or relay.
    server_bytes: int


@dataclass
class Run:
    """The processes of one run. The first is its server."""

    folder: Path
    log: IO[str]
    processes: list[subprocess.Popen[str]] = field(default_factory=list)

    def start(self, command: list[str], copy: int = 0, piped: bool = False) -> None:
        environment = {**os.environ, "TIDELOCK_COPY": str(copy)}
        output = subprocess.PIPE if piped else self.log
        self.processes.append(
            subprocess.Popen(command, env=environment, stdout=output, stderr=self.log, text=True)
        )

    def wait(self, patience: float) -> int:
        """Waits for all but a server that others dial, and returns the server's peak memory."""
        server, *clients = self.processes
        deadline, peak = time.monotonic() + patience, 0
        while any(it.poll() is None for it in clients or [server]):
            if time.monotonic() > deadline:
                raise FailedError(f"it did not end within {patience:.0f} s")
            with contextlib.suppress(OSError, IndexError):
                status = Path(f"/proc/{server.pid}/status").read_text()
                peak = int(status.split("VmHWM:")[1].split()[0]) * 1024
            time.sleep(0.03)
        if any(it.returncode for it in clients or [server]):
            raise FailedError(f"a process failed:\n{self.output()[-2000:]}")
        return peak

    def output(self) -> str:
        return Path(self.log.name).read_text()


@contextlib.contextmanager
def fresh_run() -> Iterator[Run]:
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "log"), "a") as log:
        run = Run(Path(folder), log)
        try:
            yield run
        finally:
            for process in run.processes:
                process.kill()
                process.communicate()


def start_tidelock(run: Run, programs: Programs, workload: Workload, recorded: bool) -> None:
    text = f"format = 1\nname = 'bench'\nparameters.copies = {workload.federates}\n"
    flags = ["--out", str(run.folder / "out")] if recorded else []
    command = PYTHON_FEDERATE if workload.python else [programs.bench, "federate"]
    command = [*command, *workload.arguments()]
    if workload.pattern == "idle":
        text += "extends = 'two-tanks'\nparameters.viewer = false\n"
        command = [programs.bench, "idle", str(workload.messages)]
    text += f"federates.bench = {{ command = {json.dumps(command)}, copies = 'copies' }}\n"
    (run.folder / "bench.toml").write_text(text)
    run.start([programs.tidelock, "run", str(run.folder / "bench.toml"), *flags])


def start_relay(run: Run, programs: Programs, workload: Workload, transport: str) -> None:
    run.start([programs.bench, f"{transport}-server", *workload.arguments()], piped=True)
    assert run.processes[0].stdout
    address = run.processes[0].stdout.readline().strip()
    for copy in range(workload.federates):
        run.start([programs.bench, f"{transport}-client", address, *workload.arguments()], copy)


def free_ports(count: int) -> int:
    """A ZeroMQ broker and its cores take the ports after its own. Linux hands out none this low."""
    for first in random.sample(range(10_000, 30_000), 100):
        with contextlib.suppress(OSError):
            for port in range(first, first + count):
                socket.create_server(("127.0.0.1", port)).close()
            return first
    raise FailedError(f"there are no {count} free ports in a row")


def start_helics(run: Run, programs: Programs, workload: Workload, core: str) -> None:
    port = free_ports(4 * workload.federates + 16)
    local = ["--local_interface=127.0.0.1", "--loglevel=error"]
    broker = [f"--coretype={core}", f"--federates={workload.federates}", f"--port={port}", *local]
    # The global coordinator is much the faster between events, and the slower in steps.
    timing = ["--globaltime"] if workload.pattern in ("phold", "token") else []
    run.start([programs.helics_broker, *broker, *timing])
    options = f"--federates=1 --broker_address=127.0.0.1 --brokerport={port} {' '.join(local)}"
    federate = PYTHON_FEDERATE if workload.python else [programs.helics_federate]
    for copy in range(workload.federates):
        run.start([*federate, core, options, *workload.arguments()], copy)


def measure(programs: Programs, system: str, workload: Workload, patience: float) -> Sample:
    """The rate is by the slowest federate's clock, from the start barrier to its last grant."""
    with fresh_run() as run:
        if system in ("tidelock", "recorded"):
            start_tidelock(run, programs, workload, recorded=system == "recorded")
        elif system.endswith("relay"):
            start_relay(run, programs, workload, "grpc" if system == "grpc_relay" else "tcp")
        else:
            start_helics(run, programs, workload, core=system.removeprefix("helics_"))
        peak = run.wait(patience)
        found = sorted(RECEIPT.findall(run.output()), key=lambda it: int(it[0]))
    got = [(int(count), int(total)) for _, count, total, _ in found]
    if got != receipts(workload):
        counts = [[count for count, _ in it[:8]] for it in (got, receipts(workload))]
        raise FailedError(f"wrong messages or times: {counts[0]} came, and {counts[1]} were due")
    return Sample(work(workload) / max(float(it[3]) for it in found), peak)
