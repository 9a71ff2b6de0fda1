"""What programs for 0.1.0 may do that no signature shows."""

import copy
import dataclasses
import math
import pickle
import typing

import numpy as np
import pytest
import tidelock_federate as tf
from conftest import MODULE
from tidelock_federate.v1 import rti_pb2


@pytest.fixture
def alone(federation):
    with federation().join("a", lookahead=0) as federate:
        yield federate


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_events_and_models_can_be_copied(federation, clone):
    made = federation()
    with made.join("a") as a, made.join("b") as b:
        b.subscribe("Queue")
        b.start()
        a.publish("Queue")
        a.update(a.register("Queue", "q"), {"Place": (1, 2)})
        a.start()
        events = [b.receive(), b.receive()]
        model = clone(b.model)
    assert clone(events) == events
    assert clone(events[1]).values["place"] == {"X": 1, "Y": 2}
    assert dataclasses.asdict(events[1])["values"]["Place"] == {"X": 1, "Y": 2}
    assert clone(model.find_class("Queue").field("Length")).codec.encode(1) == b"\0\0\0\1"


def test_none_stands_for_what_is_left_out(alone):
    alone.publish("Body")
    own = alone.register("Body", None)
    alone.update(own, {"Height": 1}, user_tag=None)
    alone.delete(own, user_tag=None)
    alone.register_point("p", None, user_tag=None)
    watches = alone.watch("Body", "Height > 1", object=None), alone.sample("Body", 1, object=None)
    assert (own.name, watches) == ("a.0", (1, 2))


def test_arguments_need_no_truth_value(url):
    class Series(dict):
        def __bool__(self):
            raise ValueError("ambiguous")

    modules = np.array([MODULE, tf.Module("other")])
    with tf.Federate("a", rti=url, federation="truth", modules=modules, lookahead=0) as a:
        assert a.watch("Body", "Height > $limit", Series(limit=1)) == 1


def test_annotations_can_be_read():
    assert typing.get_type_hints(tf.Federate.call)["call"] is rti_pb2.Call
    assert typing.get_type_hints(tf.Federate.model.fget)["return"] is tf.Model
    assert "Module" in str(typing.get_type_hints(tf.Federate.__init__)["modules"])


@pytest.mark.parametrize("number", [-1, None, 1 << 40])
def test_what_is_no_id_is_refused(alone, number):
    for exception, call in [
        ("WatchNotKnown", alone.cancel_watch),
        ("WatchNotKnown", lambda it: alone.change_watch(it, {})),
        ("InvalidRegion", alone.delete_region),
        ("InvalidRegion", lambda it: alone.subscribe("Blob", regions=[it])),
    ]:
        with pytest.raises(tf.RefusedError) as caught:
            call(number)
        assert caught.value.exception == exception


def test_an_end_that_is_a_date_counts_as_none_with_one_warning(url, caplog):
    with tf.Admin(url) as admin:
        admin.create("dated", parameters={"end": "2024-12-31"})
    with tf.Federate("a", rti=url, federation="dated", lookahead=0) as a:
        assert (list(a.events()), list(a.events()), a.time) == ([], [], math.inf)
    assert caplog.text.count('"2024-12-31" is no time') == 1


def test_an_identity_is_any_two_files(url):
    with tf.Admin(tf.Endpoint(url, tls_identity=["a.crt", "a.key"])) as admin:
        assert "absent" not in admin.federations()
    with pytest.raises(TypeError, match=r"\(certificate, key\)"):
        tf.Endpoint(url, tls_identity="a.pem")
