"""What pip makes of the sources, short of compiling them. tests/install does that."""

import json
import re
import shlex
import subprocess
import sys
import tarfile

import pytest
import tomllib
from workspace import ROOT, WORKSPACE, files_needed

PACKAGES = {it["name"]: it for it in WORKSPACE["packages"]}
VERSION = PACKAGES["tidelock"]["version"]
CLIENT = ROOT / "federate-sdk/python"


def read_toml(file):
    return tomllib.loads(file.read_text("utf-8"))


def python(*words, folder=ROOT):
    command = [sys.executable, "-m", *words]
    return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True).stdout


def with_own_dependencies(crate):
    needed = [it for it in PACKAGES[crate]["dependencies"] if "path" in it and it["kind"] != "dev"]
    return {crate}.union(*(with_own_dependencies(it["name"]) for it in needed))


def locked(folder):
    return {(it["name"], it["version"]) for it in read_toml(folder / "Cargo.lock")["package"]}


def test_the_command_needs_the_client_of_its_own_version():
    project = read_toml(ROOT / "pyproject.toml")["project"]
    assert project["dependencies"] == [f"tidelock-federate=={VERSION}"]
    extras = read_toml(CLIENT / "pyproject.toml")["project"]["optional-dependencies"]
    assert project["optional-dependencies"] == {it: [f"tidelock-federate[{it}]"] for it in extras}


def test_the_readmes_command_takes_both_packages_from_the_checkout():
    words = shlex.split(re.search(r"\$ (pip install .*)", (ROOT / "README.md").read_text())[1])
    options = ["--dry-run", "--ignore-installed", "--quiet", "--report=-"]
    report = json.loads(python(*words, *options))
    found = {it["metadata"]["name"].replace("_", "-"): it for it in report["install"]}
    for name, folder in [("tidelock", ROOT), ("tidelock-federate", CLIENT)]:
        assert found[name]["download_info"]["url"] == folder.as_uri()
        assert found[name]["metadata"]["version"] == VERSION
    assert "scipy" in found


@pytest.mark.parametrize(("folder", "crate"), [(ROOT, "tidelock"), (CLIENT, "tidelock-python")])
def test_a_source_distribution_holds_what_its_build_reads(tmp_path, folder, crate):
    python("maturin", "sdist", "--out", tmp_path, folder=folder)
    [archive] = tmp_path.iterdir()
    with tarfile.open(archive) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(tmp_path)
    unpacked = tmp_path / archive.name.removesuffix(".tar.gz")

    crates = with_own_dependencies(crate)
    needed = {file.relative_to(ROOT) for it in crates for file in files_needed(PACKAGES[it])}
    for pattern in ("LICENSE-*", "src/**/*.py", "src/**/*.pyi", "src/**/py.typed"):
        needed |= {file.relative_to(folder) for file in folder.glob(pattern)}
    assert {it for it in needed if not (unpacked / it).is_file()} == set()
    assert list(unpacked.rglob("*.so")) == []

    # This reads every manifest and the lock file, as a build would.
    python(
        "maturin", "pep517", "write-dist-info", "--metadata-directory", tmp_path, folder=unpacked
    )
    assert locked(unpacked) <= locked(ROOT)
