"""A program written for a release goes on working."""

import pathlib

import pytest
import tidelock_federate as tf
from public_api import breaks, listing

RELEASED = pathlib.Path(__file__).with_name("released_api.txt").read_text("utf-8").splitlines()


def test_nothing_that_was_released_is_broken():
    assert breaks(RELEASED, listing()) == []


# As released: divest(own, /, attributes=()) and run_until(time, *, federation="").
@pytest.mark.parametrize(
    ("kind", "name", "method", "verdict"),
    [
        (tf.Federate, "divest", lambda self, renamed, /, attributes=(): 0, None),
        (tf.Federate, "divest", lambda self, own, attributes=(), more=1, *, last=(1, 2): 0, None),
        (tf.Federate, "divest", lambda self, own, /, attributes=(), **more: 0, None),
        (tf.Federate, "divest", lambda self, own, /: 0, "`attributes` is gone"),
        (tf.Federate, "divest", lambda self, own, /, names=(): 0, "`attributes` is gone"),
        (tf.Federate, "divest", lambda self, own, /, *, attributes=(): 0, "`attributes` has moved"),
        (tf.Federate, "divest", lambda self, own, attributes=(), /: 0, "`attributes` has moved"),
        (tf.Federate, "divest", lambda self, own, to=1, attributes=(): 0, "`attributes` has moved"),
        (tf.Federate, "divest", lambda self, own, /, attributes: 0, "`attributes` is now required"),
        (tf.Federate, "divest", property(), "no longer a method"),
        (tf.Admin, "run_until", lambda self, time=0, federation="": 0, None),
        (
            tf.Admin,
            "run_until",
            lambda self, time, *, federation="", to: 0,
            "`to` is new and required",
        ),
        (
            tf.Admin,
            "run_until",
            lambda self, time, *, federation="a": 0,
            "`federation` has another default",
        ),
        (tf.Admin, "added", lambda self, required: 0, None),
    ],
)
def test_a_changed_method_is_a_break_unless_it_only_adds(monkeypatch, kind, name, method, verdict):
    monkeypatch.setattr(kind, name, method, raising=False)
    expected = [f"{kind.__name__}.{name}: {verdict}"] if verdict else []
    assert breaks(RELEASED, listing()) == expected


def test_a_name_that_goes_is_a_break(monkeypatch):
    monkeypatch.setattr(tf, "__all__", [it for it in tf.__all__ if it != "Order"])
    monkeypatch.delattr(tf.Admin, "pause")
    monkeypatch.setattr(tf.Model, "__init__", lambda self, source: None)
    monkeypatch.setattr(tf, "LinkError", type("LinkError", (tf.TidelockError,), {}))
    assert breaks(RELEASED, listing()) == [
        "Admin.pause: gone",
        "LinkError < ConnectionError: gone",
        "LinkError < OSError: gone",
        "Model.source: gone",
        "Order['receive']: gone",
        "Order['timestamp']: gone",
    ]
