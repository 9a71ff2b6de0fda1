"""The wheels in the folder WHEELS, installed and used with no Rust and no compiler in reach."""

import json
import math
import os
import re
import shutil
import subprocess
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
[COMMAND] = Path(os.environ["WHEELS"]).resolve().glob("tidelock-*.whl")
[CLIENT] = COMMAND.parent.glob("tidelock_federate-*.whl")
# What would choose a Python, or lead it to the checkout's package.
STEERING = {"CONDA_PREFIX", "PYTHONHOME", "PYTHONPATH", "VIRTUAL_ENV"}


def run(*words, path, folder=None, **variables):
    inherited = {name: value for name, value in os.environ.items() if name not in STEERING}
    done = subprocess.run(
        words,
        cwd=folder,
        env=inherited | {"PATH": str(path)} | variables,
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """The `bin` folder of a fresh environment with both wheels."""
    environment = tmp_path_factory.mktemp("environment")
    venv.create(environment, with_pip=True, symlinks=True)
    programs = environment / "bin"
    options = ["--only-binary=:all:", "--no-compile", "--disable-pip-version-check"]
    run("pip", "install", *options, f"{COMMAND}[scipy]", CLIENT, path=programs)
    yield programs
    shutil.rmtree(environment)


@pytest.fixture
def tea(tmp_path):
    """A folder with the files of the manual's page on Python."""
    page = (ROOT / "docs/python.md").read_text("utf-8")
    for text, name in re.findall(r"```(?:python|toml|xml)\n((?:#|<!--) (\S+).*?)```", page, re.S):
        (tmp_path / name).write_text(text, "utf-8")
    return tmp_path


@pytest.mark.parametrize("wheel", [COMMAND, CLIENT], ids=["command", "client"])
def test_a_wheel_has_both_licences(wheel):
    with zipfile.ZipFile(wheel) as archive:
        for licence in ("LICENSE-APACHE", "LICENSE-MIT"):
            [name] = [it for it in archive.namelist() if it.endswith(f"/licenses/{licence}")]
            assert archive.read(name) == (ROOT / licence).read_bytes()


def test_the_wheels_suit_other_linuxes_and_every_later_python():
    assert "-py3-none-manylinux" in COMMAND.name
    assert "-cp310-abi3-manylinux" in CLIENT.name


def test_the_client_holds_its_sources_and_one_library():
    sources = ROOT / "federate-sdk/python/src"
    expected = {
        str(file.relative_to(sources))
        for pattern in ("*.py", "*.pyi", "py.typed")
        for file in sources.rglob(pattern)
    }
    with zipfile.ZipFile(CLIENT) as archive:
        held = [it for it in archive.namelist() if ".dist-info/" not in it]
    assert sorted(held) == sorted({*expected, "tidelock_federate/_native.abi3.so"})


def test_the_command_is_the_binary_itself_at_the_clients_version(programs):
    assert (programs / "tidelock").read_bytes().startswith(b"\x7fELF")
    version = CLIENT.name.split("-")[1]
    assert run("tidelock", "--version", path=programs).split() == ["tidelock", version]


def test_the_experiment_meets_the_reference(programs, tmp_path):
    printed = run("tidelock", "experiment", "two-tanks", "--json", path=programs, folder=tmp_path)
    reference = json.loads((ROOT / "tests/cli/fixtures/two-tanks-scipy.json").read_text())[0]
    _, with_predicates, *_ = json.loads(printed)["runs"]
    assert with_predicates["switches"] == pytest.approx(reference["switches"], abs=1e-5, rel=0)
    assert (tmp_path / "out/two-tanks/report.html").stat().st_size > 0


@pytest.mark.parametrize("is_on_path", [True, False], ids=["activated", "not activated"])
def test_the_manuals_tea_cools(programs, tea, is_on_path):
    path = programs if is_on_path else tea
    printed = run(programs / "tidelock", "run", "tea.toml", "--json", path=path, folder=tea)
    # It cools as 20 + 70 exp(-t / 600).
    assert json.loads(printed)["results"]["ready"] == pytest.approx(600 * math.log(2), abs=1e-5)


def childs_path(tidelock, folder, path, setting="", **variables):
    """The PATH of a command that a federation starts."""
    (folder / "federation.toml").write_text(
        f"""
        format = 1
        name = "path"
        extends = "two-tanks"
        [federates.witness]
        command = ["/bin/sh", "-c", "printf %s \\"$PATH\\" >seen"]
        {setting}
        """
    )
    run(tidelock, "run", ".", "--set=end=1", path=path, folder=folder, **variables)
    return (folder / "seen").read_text()


def test_children_get_the_environment_that_a_link_to_the_command_leads_to(programs, tmp_path):
    (tmp_path / "tidelock").symlink_to(programs / "tidelock")
    assert childs_path("tidelock", tmp_path, tmp_path) == f"{programs}:{tmp_path}"


@pytest.mark.parametrize("variable", ["VIRTUAL_ENV", "CONDA_PREFIX"])
def test_another_environment_that_is_active_stands(programs, tmp_path, variable):
    seen = childs_path(programs / "tidelock", tmp_path, "/other/bin", **{variable: "/other"})
    assert seen == "/other/bin"


def test_a_path_that_the_user_or_the_file_chose_stands(programs, tmp_path):
    chosen = f"/other/bin:{programs}"
    assert childs_path("tidelock", tmp_path, chosen) == chosen
    setting = 'environment.PATH = "/files/bin"'
    assert childs_path(programs / "tidelock", tmp_path, "/other/bin", setting) == "/files/bin"


def test_a_command_that_is_not_from_a_wheel_leaves_the_path_alone(programs, tmp_path):
    venv.create(tmp_path, symlinks=True)
    os.link(programs / "tidelock", tmp_path / "bin/tidelock")
    assert childs_path(tmp_path / "bin/tidelock", tmp_path, "/other/bin") == "/other/bin"
