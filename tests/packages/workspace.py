"""The workspace's packages, and the files that each one's build reads."""

import json
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
READ_BY_CLIPPY = {ROOT / "Cargo.toml", ROOT / "clippy.toml"}


def cargo(*words):
    return subprocess.run(
        ["cargo", *words], cwd=ROOT, stdout=subprocess.PIPE, text=True, check=True
    ).stdout


WORKSPACE = json.loads(cargo("metadata", "--no-deps", "--format-version=1"))


def files_read(target):
    """What the compiler noted that it read for the newest build that is not of unit tests.

    What a build script made is left out, and so is what only Clippy reads.
    """
    built = Path(WORKSPACE["target_directory"], "debug/deps")
    root = Path(target["src_path"])
    for note in sorted(built.glob(f"{target['name']}*.d"), key=lambda it: -it.stat().st_mtime):
        lines = note.read_text().splitlines()
        files = {(ROOT / it[:-1].replace("\\ ", " ")).resolve() for it in lines if it.endswith(":")}
        is_library = any(".rlib:" in it for it in lines)
        if root in files and (is_library or target["kind"] != ["lib"]):
            return {it for it in files - READ_BY_CLIPPY if not it.match("build/*/out/*")}
    pytest.fail(f"{target['name']} has not been built")


def files_needed(package):
    folder = Path(package["manifest_path"]).parent
    targets = [it for it in package["targets"] if it["kind"] in (["lib"], ["cdylib"], ["bin"])]
    needed = {file for target in targets for file in files_read(target)}
    # The compiler does not note what a build script reads.
    if (folder / "build.rs").exists():
        needed |= {folder / "build.rs", *folder.rglob("*.proto")}
    return needed
