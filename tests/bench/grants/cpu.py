"""Where the processor time of a step goes, by Linux's `perf`."""

import os
import re
import signal
import subprocess
import tempfile
from collections import Counter

from report import SYSTEMS, table
from systems import Programs, measure
from workloads import Workload

SAMPLE_MICROSECONDS = 250
# A sample goes to the first part that matches its file and function. A function that was inlined
# counts as its caller.
PARTS = {
    "Kernel": r"kernel|libc.*(epoll|recv|send|read|write)",
    "Allocating and copying": r"libc|\bmi_|_mi_|\] <?bytes::",
    "HTTP/2 and gRPC": r"\b(h2|hyper\w*|tonic|http_body\w*|tokio_util)::",
    "Async runtime": r"\b(tokio|mio)::|vdso",
    "Protobuf": r"prost::|tidelock_proto::v1",
    "The rest": r"",
}


def sample(programs: Programs, system: str, workload: Workload) -> Counter[str]:
    """Each part's microseconds for one federate and step, or for one pass of a token."""
    with tempfile.TemporaryDirectory() as folder:
        clock = ["--event", "cpu-clock", "--count", str(1000 * SAMPLE_MICROSECONDS)]
        record = ["perf", "record", "--quiet", "--output=data", *clock, "--pid", str(os.getpid())]
        # It starts the command once it is listening, so the line says that it is.
        ready = ["--", "sh", "-c", "echo; exec sleep 600"]
        with subprocess.Popen([*record, *ready], cwd=folder, stdout=subprocess.PIPE) as perf:
            assert perf.stdout
            perf.stdout.readline()
            try:
                measure(programs, system, workload, patience=120)
            finally:
                perf.send_signal(signal.SIGINT)
        show = ["perf", "report", "--input=data", "--quiet", "--fields", "sample,comm,dso,symbol"]
        lines = subprocess.check_output(show, cwd=folder, text=True).splitlines()
    steps = workload.steps * (1 if workload.pattern == "token" else workload.federates)
    parts: Counter[str] = Counter()
    ours = (it for it in lines if re.match(r" *\d+ +(tidelock|tanks|controller)", it))
    for count, _, place in (it.split(maxsplit=2) for it in ours):
        part = next(name for name, pattern in PARTS.items() if re.search(pattern, place))
        parts[part] += int(count) * SAMPLE_MICROSECONDS
    return Counter({name: round(it / steps) for name, it in parts.items()})


def profile(programs: Programs, workloads: list[Workload]) -> str:
    lines = []
    for workload in (it for it in workloads if "relay" in it.others or it.pattern == "idle"):
        for system in ["tidelock", "relay"] if "relay" in workload.others else ["tidelock"]:
            parts = sample(programs, system, workload)
            figures = [*(parts[name] for name in PARTS), parts.total()]
            lines.append([f"`{workload.name}`, {SYSTEMS[system]}", *(f"{it:,}" for it in figures)])
    return table(["Microseconds", *PARTS, "All"], lines)
