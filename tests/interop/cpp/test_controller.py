"""The C++ controller of examples/cpp, in the place of the Rust one."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
BINARY = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/tidelock"
EXAMPLE = ROOT / "examples/cpp"
REFERENCES = json.loads((ROOT / "tests/kit/two_tanks_reference.json").read_text())


def tidelock(*words):
    done = subprocess.run(
        [BINARY, *words], capture_output=True, text=True, timeout=300, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize(
    "reference",
    [it for it in REFERENCES if it["set"]["detection"] == "rpe"],
    ids=lambda it: str(it["set"]),
)
def test_it_meets_the_reference_and_equals_the_rust_controller(reference):
    flags = ["--json", *(f"--set={key}={value}" for key, value in reference["set"].items())]
    results = tidelock("run", EXAMPLE, *flags)["results"]
    for times in ["switches", "overflows"]:
        assert results[times] == pytest.approx(reference[times], abs=1e-5)
    assert results["peak_h2"] == pytest.approx(reference["peak_h2"], abs=1e-6)
    assert results["spilled"] == pytest.approx(reference["spilled"], rel=1e-3)
    assert results == tidelock("run", "two-tanks", *flags)["results"]


def test_it_passes_the_check():
    report = tidelock("check", "--json", "--timeout=250", "--", EXAMPLE / "build/controller")
    assert report["passed"]
    assert report["exercised"]["crossings"] >= len(REFERENCES[0]["switches"])
