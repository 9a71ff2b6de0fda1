"""The README's federate, run as docs/rust-sdk.md says. tests/install builds it in its own crate."""

import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILT = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug"


def test_the_alarm_keeps_the_sampled_tanks_from_overflowing(tmp_path):
    page = (ROOT / "docs/rust-sdk.md").read_text()
    (tmp_path / "alarm.toml").write_text(re.search(r"# alarm.toml[^`]*", page)[0])
    (tmp_path / "target").mkdir()
    (tmp_path / "target/debug").symlink_to(BUILT / "examples")
    words = re.search(r"\$ tidelock (run alarm.toml.*)", page)[1].split()
    done = subprocess.run(
        [BUILT / "tidelock", *words],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert "high water at " in done.stderr
    assert re.search(r"^overflows +none$", done.stdout, re.MULTILINE)
