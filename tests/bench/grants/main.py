"""Measures how fast Tidelock, HELICS and bare relays grant time and carry messages."""

import argparse
import dataclasses
import json
import os
import statistics
import sys
from importlib.util import find_spec
from pathlib import Path

import cpu
import report
from systems import FailedError, Programs, Sample, measure
from workloads import WORKLOADS, Workload

HELICS_CORES = ("helics_tcp", "helics_zmq")


def systems(workload: Workload) -> list[str]:
    others = (HELICS_CORES if it == "helics" else (it,) for it in workload.others)
    return ["tidelock", *(system for group in others for system in group)]


def sized(workload: Workload, system: str, quick: bool) -> Workload:
    if workload.pattern == "idle":
        return workload
    divisor = (workload.helics_divisor if system in HELICS_CORES else 1) * (5 if quick else 1)
    return dataclasses.replace(workload, steps=workload.steps // divisor)


def collect(
    programs: Programs, workload: Workload, rounds: int, quick: bool
) -> dict[str, list[Sample]]:
    """The systems take turns, so that all meet the same machine. HELICS alone may fail."""
    samples: dict[str, list[Sample]] = {it: [] for it in systems(workload)}
    failed: set[str] = set()
    for _ in range(rounds):
        for system in [it for it in samples if it not in failed]:
            patience = 8 if quick and system in HELICS_CORES else 60
            try:
                sample = measure(programs, system, sized(workload, system, quick), patience)
                samples[system].append(sample)
            except FailedError as error:
                print(f"{workload.name} on {system}: {error}", file=sys.stderr)
                if system not in HELICS_CORES:
                    sys.exit(1)
                failed.add(system)
    return {system: runs for system, runs in samples.items() if runs}


def summarize(samples: dict[str, list[Sample]]) -> report.Row:
    rates = {system: [it.rate for it in runs] for system, runs in samples.items()}
    cores = {it: rates.pop(it) for it in HELICS_CORES if it in rates}
    best = max(cores, key=lambda it: statistics.median(cores[it]), default=None)
    if best:
        rates["helics"] = cores[best]
    return {
        **dict.fromkeys(report.SYSTEMS),
        **{system: statistics.median(it) for system, it in rates.items()},
        "spread": {system: [min(it), max(it)] for system, it in rates.items()},
        "helics_core": best and best.removeprefix("helics_"),
        "rti_bytes": max(it.server_bytes for it in samples["tidelock"]),
    }


def main() -> None:
    parser = argparse.ArgumentParser("tests/bench/run", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one short round, not five long ones")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--chart", type=Path, metavar="FILE", help="also write an SVG chart")
    parser.add_argument("--profile", action="store_true", help="show where the time goes, by perf")
    names = [it.name for it in WORKLOADS]
    parser.add_argument("--only", nargs="+", choices=names, default=names, metavar="WORKLOAD")
    arguments = parser.parse_args()

    helics = find_spec("helics")
    assert helics and helics.origin, "start this with tests/bench/run"
    built = Path(os.environ["BINARIES"])
    programs = Programs(
        str(built / "tidelock"),
        str(built / "tidelock-bench"),
        str(Path(helics.origin).with_name("install") / "bin/helics_broker"),
        str(Path(sys.prefix, "bin/helics_federate")),
    )
    workloads = [it for it in WORKLOADS if it.name in arguments.only]
    if arguments.profile:
        print(cpu.profile(programs, workloads))
        return
    rows = {}
    for workload in workloads:
        print(f"measuring {workload.name}", file=sys.stderr)
        rounds = 1 if arguments.quick else 5
        rows[workload.name] = summarize(collect(programs, workload, rounds, arguments.quick))
    print(json.dumps(rows) if arguments.json else report.text(rows))
    if arguments.chart:
        arguments.chart.write_text(report.chart(rows))


if __name__ == "__main__":
    main()
