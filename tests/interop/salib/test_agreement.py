"""Morris and Sobol against SALib, which gets the samples and results of the study's runs."""

import csv
import json
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from SALib.analyze import morris, sobol
from SALib.test_functions import Ishigami

ROOT = Path(__file__).resolve().parents[3]
BINARY = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/tidelock"
NAMES = ["x1", "x2", "x3"]
PROBLEM = {"num_vars": 3, "names": NAMES, "bounds": [[-math.pi, math.pi]] * 3}


def study(folder, keys):
    """Returns the findings, the samples, and SALib's own Ishigami function at them."""
    lines = ["format = 1", 'name = "test"', 'federation = "ishigami"', 'results = ["y"]', *keys]
    lines += [f"vary.{name} = {{ from = {-math.pi}, to = {math.pi} }}" for name in NAMES]
    (folder / "study.toml").write_text("\n".join(lines))
    command = [BINARY, "study", folder / "study.toml", "--out", folder, "--json"]
    found = json.loads(subprocess.check_output(command, timeout=600))
    with (folder / "runs.csv").open() as file:
        samples = np.array([[float(row[name]) for name in NAMES] for row in csv.DictReader(file)])
    return found, samples, Ishigami.evaluate(samples)


def half_widths(intervals):
    return [(high - low) / 2 for low, high in intervals]


def test_sobol_indices_agree(tmp_path):
    found, _, results = study(tmp_path, ['method = "sobol"', "samples = 256"])
    theirs = sobol.analyze(PROBLEM, results, calc_second_order=False, num_resamples=2000, seed=1)
    for key, their_key in [("first_order", "S1"), ("total", "ST")]:
        assert found[key] == pytest.approx(theirs[their_key], abs=1e-10)
        # The resamples differ, and SALib takes their deviation where we take percentiles.
        widths = half_widths(found[f"{key}_interval"])
        assert widths == pytest.approx(theirs[f"{their_key}_conf"], rel=0.15)


@pytest.mark.parametrize("levels", [4, 8])
def test_morris_effects_agree(tmp_path, levels):
    keys = ['method = "morris"', "trajectories = 100", f"levels = {levels}"]
    found, samples, results = study(tmp_path, keys)
    theirs = morris.analyze(
        PROBLEM, samples, results, num_levels=levels, num_resamples=2000, seed=1
    )
    for key in ["mu", "mu_star", "sigma"]:
        assert found[key] == pytest.approx(list(theirs[key]), abs=1e-10)
    widths = half_widths(found["mu_star_interval"])
    assert widths == pytest.approx(list(theirs["mu_star_conf"]), rel=0.15, abs=1e-9)
