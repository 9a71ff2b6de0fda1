"""The kit, a SciPy owner and the RTI each give the crossings of an independent dense search.

Needs `tidelock` and the example `affine_body` in a debug build. CROSSINGS_SEEDS=5:50 runs other
seeds. Each seed draws a federation for every scale of time, starting at 0 and late.
"""

import itertools
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import dense
import language
import numpy as np
import paths
import pytest
from tidelock_federate import Admin, Crossing, Federate, Module, WatchInterrupted
from tidelock_federate.continuous import ContinuousObject

BUILD = Path(__file__).resolve().parents[3] / os.environ.get("CARGO_TARGET_DIR", "target") / "debug"
SEEDS = range(*map(int, os.environ.get("CROSSINGS_SEEDS", "0:1").split(":")))
SCALES = [1e-12, 1e-6, 1.0, 1e3, 1e9]
# A late start, in units of the scale. At a scale of 1 it is day 30.
LATE = 2_592_000
PREDICATES = 16
METHODS = ["DOP853", "LSODA"]
MODULE = Module("crossings").object_class("Body", {"X": "HLAfloat64BE", "Y": "HLAfloat64BE"})
NUMBERS = itertools.count()


@pytest.fixture(scope="module")
def url():
    command = [BUILD / "tidelock", "rti", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as rti:
        try:
            yield rti.stdout.readline().split()[-1].decode()
        finally:
            rti.kill()


@dataclass
class Heard:
    """What one locator told of one predicate, in phases."""

    locator: str
    text: str
    turns: list = field(default_factory=list)
    notices: list = field(default_factory=list)


@dataclass
class Scene:
    path: paths.Path
    scale: float
    start: float
    method: str

    @property
    def parameters(self):
        return {
            "start": self.start,
            "end": self.start + 1.01 * paths.END * self.scale,
            "first": np.array(self.path.first, float).tolist(),
            "rates": (np.array(self.path.rates) / self.scale).tolist(),
            "guard": np.array(self.path.guard, float).tolist(),
            "reset": np.array(self.path.reset, float).tolist(),
        }

    def own(self, federate):
        given = self.parameters

        def weigh(row, y):
            return row[0] * y[0] + row[1] * y[1] + row[2]

        list(federate.events(self.start))
        body = ContinuousObject(
            federate,
            "Body",
            "scipy",
            lambda t, y: [weigh(row, y) for row in given["rates"]],
            given["first"],
            attributes={"X": 0, "Y": 1},
            guards={"reset": lambda t, y: weigh(given["guard"], y)},
            method=self.method,
            rtol=1e-12,
            atol=1e-12,
        )
        for _ in body.events(given["end"]):
            body.y[:] = [weigh(row, body.y) for row in given["reset"]]

    def watch(self, federate, trees):
        """For each tree, what each locator told."""
        list(federate.events(self.start))
        heard, phase = {}, f"((time - {self.start!r}) / {self.scale!r})"
        for number, tree in enumerate(trees):
            followed = ["kit", "scipy"][number % 2]
            for locator, prefix in [("kit", ""), ("scipy", ""), ("rti", f"@{followed}.")]:
                text = language.text(tree, {"X": prefix + "X", "Y": prefix + "Y", "T": phase})
                scope = {"tolerance": 1e-11} if prefix else {"object": locator}
                watch = federate.watch("Body", text, notify_when_false=True, **scope)
                heard[watch] = Heard(locator, text)
        for event in federate.events(self.start + paths.END * self.scale):
            at = (event.time - self.start) / self.scale
            if isinstance(event, Crossing):
                turns = heard[event.watch].turns
                assert event.holds == (len(turns) % 2 == 0), heard[event.watch]
                turns.append(at)
            elif isinstance(event, WatchInterrupted) and event.cause == "NotEvaluated":
                heard[event.watch].notices.append(at)
        told = list(heard.values())
        return [told[first : first + 3] for first in range(0, len(told), 3)]

    def run(self, url, trees):
        name = f"crossings-{next(NUMBERS)}"
        with Admin(url) as admin:
            roster = ["kit", "scipy", "watcher"]
            admin.create(name, modules=[MODULE], roster=roster, parameters=self.parameters)

        def play(role, program, *arguments):
            with Federate(role, rti=url, federation=name, lookahead=0) as federate:
                return program(federate, *arguments)

        environment = {**os.environ, "TIDELOCK_RTI": url, "TIDELOCK_FEDERATION": name}
        kit = subprocess.Popen([BUILD / "examples/affine_body"], env=environment)
        pool = ThreadPoolExecutor()
        try:
            owner = pool.submit(play, "scipy", self.own)
            watcher = pool.submit(play, "watcher", self.watch, trees)
            owner.result(timeout=300)
            assert kit.wait(timeout=300) == 0
            return watcher.result(timeout=300)
        finally:
            # That also fails the federation, which frees any thread that still waits.
            kit.kill()
            kit.wait()
            pool.shutdown(wait=False)


def draw(seed, scale, is_late):
    """A scene, and predicates with their reference crossings."""
    place = 2 * SCALES.index(scale) + is_late
    random = np.random.default_rng([seed, place])
    path = paths.KINDS[(seed + place) % len(paths.KINDS)](random)

    def typical(tree):
        values, _ = dense.along(tree, path, random.uniform(0, paths.END, 8))
        value = float(next((it for it in values if np.isfinite(it)), 0.0))
        # A tree may be constant, and NumPy's last digit must not decide a comparison with it.
        return value if value.is_integer() else value * 1.0001

    drawer, cases = language.Drawer(random, typical), []
    while len(cases) < PREDICATES:
        tree = drawer.condition()
        reference = language.words(tree) & {"X", "Y"} and dense.crossings(tree, path)
        # Most that never turn are trivial, so few of them are kept.
        if reference and (reference[0].any() or random.random() < 0.15):
            cases.append((tree, reference))
    method = METHODS[(seed + place + place // 2) % len(METHODS)]
    return Scene(path, scale, is_late * LATE * scale, method), cases


def mismatch(heard, turns, tolerances, until=np.inf):
    """Compares up to just before a notice, since a search often gives up at a turn."""
    found, until = dense.without_instants(heard.turns), until - 1e-5
    found, kept = found[found < until], turns < until
    if len(found) == kept.sum() and (np.abs(found - turns[kept]) <= tolerances[kept]).all():
        return []
    return [f"{heard}\nshould turn at {turns.tolist()}"]


@pytest.mark.parametrize("seed", SEEDS)
def test_each_locator_gives_the_crossings_of_a_dense_search(url, seed):
    faults, given_up, words, crossings = [], [], set(), 0
    for scale, is_late in itertools.product(SCALES, [False, True]):
        scene, cases = draw(seed, scale, is_late)
        told = scene.run(url, [tree for tree, _ in cases])
        for (tree, reference), by_each in zip(cases, told, strict=True):
            words |= language.words(tree)
            crossings += len(reference[0])
            for heard in by_each:
                faults += [f"{heard} was told twice"] * (len(heard.notices) > 1)
                given_up += [heard] * len(heard.notices)
                found = mismatch(heard, *reference, *heard.notices[:1])
                faults += [f"{scene}\n{fault}" for fault in found]
    assert not faults, "\n\n".join(faults)
    assert len(given_up) <= 0.02 * 3 * 2 * len(SCALES) * PREDICATES, "\n".join(map(str, given_up))
    assert crossings > 400 and len(words & set(dense.FUNCTIONS)) >= len(dense.FUNCTIONS) - 2


@pytest.mark.parametrize(("scale", "is_late"), [(1e-12, False), (1.0, True), (1e9, False)])
def test_a_search_that_must_give_up_says_so_once_and_goes_on(url, scale, is_late):
    path = paths.ramp(np.random.default_rng(0))
    one = ("+", ("^", ("sin", "X"), 2.0), ("^", ("cos", "X"), 2.0))
    window = ("<", ("abs", "Y"), 0.3)
    tree = ("||", ("&&", ("<", ("abs", ("-", "T", 2.0)), 0.5), (">", one, 1 + 1e-14)), window)
    reference = dense.crossings(window, path)
    [by_each] = Scene(path, scale, is_late * LATE * scale, "DOP853").run(url, [tree])
    for heard in by_each:
        assert heard.notices == [pytest.approx(1.5, abs=0.01)], heard
        assert len(reference[0]) == 2 and not mismatch(heard, *reference)
