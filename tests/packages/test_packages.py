"""What `cargo package` would publish. tests/install builds it, which takes too long for CI."""

from pathlib import Path

import pytest
from workspace import WORKSPACE, cargo, files_needed

PUBLISHED = [it for it in WORKSPACE["packages"] if it["publish"] != []]


@pytest.mark.parametrize("package", PUBLISHED, ids=lambda it: it["name"])
def test_a_package_holds_what_its_build_reads(package):
    folder = Path(package["manifest_path"]).parent
    listed = cargo("package", "--list", "--allow-dirty", "--package", package["name"])
    held = {folder / it for it in listed.splitlines()}
    assert files_needed(package) - held == set()


@pytest.mark.parametrize("package", PUBLISHED, ids=lambda it: it["name"])
def test_a_package_needs_only_published_crates(package):
    needed = [it for it in package["dependencies"] if "path" in it and it["kind"] != "dev"]
    assert {it["name"] for it in needed} <= {it["name"] for it in PUBLISHED}
    assert all(it["req"] == f"={package['version']}" for it in needed)
