"""The two-tanks federates in Python, the manual's examples, and the generated code."""

import json
import math
import pathlib
import re
import subprocess
import sys

import pytest

ROOT = pathlib.Path(__file__).parents[3]
EXAMPLES = ROOT / "examples/python"
REFERENCES = json.loads((ROOT / "tests/cli/fixtures/two-tanks-scipy.json").read_text())


def run(federation, *settings):
    command = ["tidelock", "run", federation, "--json", *(f"--set={it}" for it in settings)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def assert_matches(results, reference):
    assert results["switches"] == pytest.approx(reference["switches"], abs=1e-5, rel=0)
    assert results["overflows"] == pytest.approx(reference["overflows"], abs=1e-5, rel=0)
    assert results["peak_h2"] == pytest.approx(reference["peak_h2"], abs=1e-6, rel=0)
    assert results["spilled"] == pytest.approx(reference["spilled"], rel=1e-3)


def test_the_python_controller_switches_when_the_rust_one_does():
    results = run(EXAMPLES / "controller.toml")["results"]
    assert_matches(results, REFERENCES[0])
    assert results == run("two-tanks")["results"]
    assert len((EXAMPLES / "controller.py").read_text().splitlines()) <= 25


def test_the_scipy_tanks_meet_the_reference_under_the_rust_controller():
    assert_matches(run(EXAMPLES / "tanks.toml")["results"], REFERENCES[0])


def test_polling_the_scipy_tanks_overflows_them_as_sampling_does():
    [reference] = [it for it in REFERENCES if it["set"].get("period") == 10]
    assert_matches(run(EXAMPLES / "tanks.toml", "detection=polled")["results"], reference)


def test_the_manuals_federation_runs(tmp_path):
    page = "".join((ROOT / "docs" / it).read_text("utf-8") for it in ("python.md", "scipy.md"))
    blocks = re.findall(r"```(?:python|toml|xml)\n((?:#|<!--) (\S+).*?)```", page, re.DOTALL)
    assert len(blocks) == sum(page.count(f"```{it}") for it in ("python", "toml", "xml"))
    for text, name in blocks:
        (tmp_path / name).write_text(text, "utf-8")
    # The tea cools as 20 + 70 exp(-t / 600), so it is at 55 when t is 600 ln 2.
    assert run(tmp_path / "tea.toml")["results"]["ready"] == pytest.approx(415.888308, abs=1e-5)
    # The spoon lags it by 30 s, which makes its excess 600 / 570 times the tea's.
    spoon = run(tmp_path / "spoon.toml")["results"]["spoon"]
    assert spoon == pytest.approx(20 + 70 * math.exp(-6) * 600 / 570, abs=1e-6)
    # A house takes its lag times ln(11 / 9) from one limit to the other.
    switches = sum(24 // ((2 + 3 * at / 19) * math.log(11 / 9)) for at in range(20))
    assert run(tmp_path / "houses.toml")["results"]["switches"] == switches


def test_the_generated_code_is_that_of_the_contract(tmp_path):
    import tidelock_federate  # noqa: F401
    from google.protobuf import descriptor_pb2, descriptor_pool

    files = sorted(str(it) for it in (ROOT / "proto/tidelock/v1").glob("*.proto"))
    command = ["-m", "grpc_tools.protoc", f"-I{ROOT / 'proto'}", f"-o{tmp_path / 'set'}", *files]
    subprocess.run([sys.executable, *command], check=True)
    for file in descriptor_pb2.FileDescriptorSet.FromString((tmp_path / "set").read_bytes()).file:
        ours = descriptor_pool.Default().FindFileByName(file.name).serialized_pb
        texts = [str(it) for it in (file, descriptor_pb2.FileDescriptorProto.FromString(ours))]
        theirs, ours = (re.sub(r" *json_name: .*\n", "", it) for it in texts)
        assert ours == theirs, "run federate-sdk/python/generate"


@pytest.mark.parametrize(
    ("page", "federation", "results"),
    [
        # The ship is in the east at even hours, with a crate for each hour.
        ("ownership.md", "ports.toml", {"east": 24, "west": 23}),
        ("regions.md", "strait.toml", {"times": [5, 15]}),
    ],
)
def test_the_manuals_shared_worlds_run(tmp_path, page, federation, results):
    text = (ROOT / "docs" / page).read_text("utf-8")
    for block, name in re.findall(r"```(?:python|toml)\n(# (\S+).*?)```", text, re.DOTALL):
        (tmp_path / name).write_text(block, "utf-8")
    assert run(tmp_path / federation)["results"] == results
