"""One script in both languages makes the same calls, and gets the same digest."""

import json
import pathlib
import shutil
import subprocess
import sys

RUST = [str(pathlib.Path(shutil.which("tidelock")).with_name("examples") / "scripted")]
PYTHON = [
    sys.executable,
    str(pathlib.Path(__file__).parents[3] / "tests/interop/python/scripted.py"),
]


def tidelock(*arguments):
    return json.loads(subprocess.check_output(["tidelock", *arguments]))


def run(folder, command):
    folder.mkdir()
    lines = ["format = 1", 'name = "yard"', "parameters.end = 10"]
    lines += [f"federates.{name}.command = {json.dumps(command)}" for name in "ab"]
    (folder / "yard.toml").write_text("\n".join(lines), "utf-8")
    return tidelock("run", folder / "yard.toml", "--json", "--out", folder / "out")


def test_a_script_in_python_is_the_same_script_in_rust(tmp_path):
    rust, python = run(tmp_path / "rust", RUST), run(tmp_path / "python", PYTHON)
    assert (python["digest"], python["results"]) == (rust["digest"], rust["results"])
    # Both carts have the loads 3, 6, 2 and 5 from 0 to 3, and 9 from 6. At 4 the limit becomes 5.
    assert python["results"]["a"][1] == [1.5, 1.5, 2, 2, 3, 3, 4, 4, 6, 6]
    assert python["results"]["a-tool"] == [["after the end"], ["Wear"], "a"]
    # This fails at the first call that departs from the recording.
    replayed = tidelock("replay", tmp_path / "rust/out", "--json", "--live", "a", "--", *PYTHON)
    assert replayed["digest"] == rust["digest"]
