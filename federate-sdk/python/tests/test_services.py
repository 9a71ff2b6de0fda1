"""The contract's services, against a real RTI."""

import pickle
import signal
import socket
import subprocess
import sys
from dataclasses import dataclass

import pytest
import tidelock_federate as tf
from conftest import MODULE
from tidelock_federate import Advance, RefusedError


@dataclass
class ValveState:
    valve: int
    is_open: bool


@dataclass
class Queue:
    length: int


OPEN = ValveState(3, True)


def test_an_answer_keeps_the_time_of_its_cause(together):
    def owner(federate):
        federate.publish(Queue)
        federate.subscribe(ValveState)
        federate.update(federate.register(Queue, "line"), Queue(4), at=2, user_tag=b"why")
        answer = next(federate.events(9))
        assert answer.values.is_a(ValveState) and not answer.values.is_a("Blob")
        return answer.time, answer.values.decode(ValveState), federate.parameters, federate.seed

    def subscriber(federate):
        federate.subscribe(Queue)
        federate.publish("Forced")
        heard = []
        for event in federate.events(9):
            heard.append((type(event), event.time, event.object.name))
            if isinstance(event, tf.Update):
                assert (dict(event.values), event.origin.user_tag) == ({"Length": 4}, b"why")
                assert event.values.get("Place") is None
                federate.send({"valve": 3, "is_open": True, "reason": "längre kö"}, of="Forced")
        return heard

    assert together(a=owner, b=subscriber) == {
        "a": (2, OPEN, {"end": 9.5}, 7),
        "b": [(tf.Discovered, 0, "line"), (tf.Update, 2, "line"), (tf.Removed, 2, "line")],
    }


def test_the_lookahead_is_the_one_in_force(federation):
    with federation().join("a", lookahead=10) as a:
        a.publish(ValveState)
        a.modify_lookahead(2)
        for time, lookahead in [(2, 8), (9, 2)]:
            a.advance(time)
            assert a.lookahead == lookahead
            a.send(OPEN, at=time + lookahead)


def test_mistakes_are_errors_at_the_call_and_the_federate_goes_on(federation):
    with federation().join("controller", lookahead=0) as controller:
        with pytest.raises(RefusedError, match="publish it first"):
            controller.send(OPEN)
        controller.publish(ValveState)
        assert list(controller.events(5)) == []
        for mistake, kind, words in [
            (
                lambda: controller.send(OPEN, at=4.5),
                RefusedError,
                "^controller cannot send ValveState at 4.5: it is at 5 with lookahead 0, "
                "so the earliest time is 5$",
            ),
            (lambda: controller.advance(float("nan")), RefusedError, "must be a number"),
            (lambda: controller.advance(1), RefusedError, "already at 5"),
            (lambda: controller.modify_lookahead(-1), RefusedError, "0 or more"),
            (lambda: controller.subscribe("Qeue"), tf.UnknownNameError, "`Queue`"),
            (lambda: controller.subscribe(Queue, ["Lenght"]), tf.UnknownNameError, "`Length`"),
            (lambda: controller.watch(Queue, "Length > > 1"), RefusedError, "column 10"),
            (lambda: controller.sample(Queue, 0), RefusedError, "period 0"),
            (lambda: controller.send(ValveState("x", True)), tf.EncodingError, "ValveState.Valve"),
            (lambda: controller.send({"Valve": 1}), TypeError, "name the class"),
        ]:
            with pytest.raises(kind, match=words) as raised:
                mistake()
            if kind is not TypeError:
                copy = pickle.loads(pickle.dumps(raised.value))
                assert (copy.explanation, vars(copy)) == (str(raised.value), vars(raised.value))
        controller.advance(6)
        controller.send(OPEN, after=0)


def test_flush_queries_and_retraction(federation):
    made = federation()
    with made.join("a", lookahead=1) as a, made.join("b", lookahead=1) as b:
        a.publish(ValveState)
        b.subscribe(ValveState)
        assert b.query_time().greatest_available_logical_time == 1
        sent = a.send(OPEN, at=5, retractable=True)
        a.query_time()
        [early] = b.advance(9, Advance.FLUSH_QUEUE)
        assert (early.time, early.origin.message_id, b.time) == (5, sent, 1)
        a.retract(sent)
        assert b.receive() == tf.Retracted(time=1, sender="a", message_id=sent)
        a.disable_regulation()
        assert b.query_time().least_incoming_timestamp is None


def test_points_and_requests_for_updates(together):
    def owner(federate):
        federate.publish(Queue)
        queue = federate.register(Queue)
        federate.synchronize("ready")
        request = next(federate.events(9))
        assert (request.object, request.attributes, request.time) == (queue, ["Length"], 3)
        federate.update(queue, Queue(1))

    def asker(federate):
        federate.subscribe(Queue)
        federate.synchronize("ready")
        [found] = federate.events(3)
        federate.request_update(found.object)
        update = next(federate.events(9))
        return update.object.name, update.time, update.values["length"]

    assert together(a=owner, b=asker)["b"] == ("a.0", 3, 1)


def test_large_payloads_arrive_whole(together):
    sizes = [(4 << 20) + 1, (16 << 20) + 1] + [1 << 19] * 40

    def sender(federate):
        federate.publish("Blob")
        for size in sizes:
            federate.send({"Data": bytes(size)}, of="Blob")
        with pytest.raises(RefusedError, match="--max-message-bytes"):
            federate.send({"Data": bytes(64 << 20)}, of="Blob")

    def receiver(federate):
        federate.subscribe("Blob")
        return [len(it.values["Data"]) for it in federate.advance(1)]

    assert together(a=sender, b=receiver)["b"] == sizes


def test_an_exception_in_the_block_fails_the_others_by_name(federation):
    made = federation()
    with made.join("a", lookahead=0) as a:
        with pytest.raises(RefusedError, match="already has a federate named a"):
            made.join("a")
        with pytest.raises(ZeroDivisionError), made.join("b", lookahead=0):
            raise ZeroDivisionError
        with pytest.raises(tf.FederationFailedError, match="b was lost") as failure:
            a.advance(5)
        assert failure.value.exception == "FederateLost"
        assert str(failure.value) == f"the federation failed: {failure.value.explanation}"


def test_a_federation_can_go_on_without_a_lost_federate_whose_attributes_are_left(url):
    with tf.Admin(url) as admin:
        with pytest.raises(ValueError, match='"fail" or "continue"'):
            admin.create("lossy", on_loss="go on")
        admin.create("lossy", modules=[MODULE], roster=["b"], on_loss="continue")
    with tf.Federate("a", rti=url, federation="lossy") as a:
        a.publish(Queue)
        with (
            pytest.raises(ZeroDivisionError),
            tf.Federate("b", rti=url, federation="lossy") as b,
        ):
            b.publish(Queue)
            b.start()
            queue = a.register(Queue, "line")
            a.hand_over(queue, "b", attributes=["Length"])
            a.poll()
            while not isinstance(b.receive(), tf.Acquired):
                pass
            raise ZeroDivisionError
        while not isinstance(event := a.receive(), tf.FederateLost):
            pass
        assert event.federate == "b"
        assert a.query_ownership(queue)["Length"] is None


def test_a_federate_that_creates_its_federation_gives_it_seed_1(url):
    with tf.Federate("a", rti=url, federation="seeded", modules=[MODULE]) as a:
        assert a.seed == 1


def test_an_operator_lists_steers_and_destroys(federation, url):
    made = federation()
    with tf.Admin(url) as admin:
        with made.join("a", lookahead=1) as a:
            assert admin.federations()[made.name] == ["a"]
            assert admin.run_until(3, federation=made.name).pause_at == 3
            a.advance(3)
            assert admin.status(made.name)[0].federates[0].time == 3
            with pytest.raises(RefusedError, match="cannot pace"):
                admin.pace(-1, federation=made.name)
            with pytest.raises(RefusedError, match="until a resign"):
                admin.destroy(made.name)
        admin.destroy(made.name)
        assert made.name not in admin.federations()


def test_an_rti_that_is_not_there_is_reported_with_its_address():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(tf.LinkError, match=address):
            tf.Federate("a", rti=address, patience=0)
    with pytest.raises(tf.LinkError, match="HOST:PORT"):
        tf.Federate("a", rti="not a url")


def test_ctrl_c_ends_a_wait_and_the_federate_can_go_on(federation, url):
    made = federation("a", "absent")
    program = f"""
import signal, tidelock_federate
signal.signal(signal.SIGINT, signal.default_int_handler)
with tidelock_federate.Federate("a", lookahead=0, rti={url!r}, federation={made.name!r}) as a:
    try:
        a.advance(5)
    except KeyboardInterrupt:
        print("interrupted")
"""
    command = [sys.executable, "-c", program]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child, tf.Admin(url) as admin:
        while not any(it.HasField("request") for it in admin.status(made.name)[0].federates):
            assert child.poll() is None
        child.send_signal(signal.SIGINT)
        assert (child.communicate()[0].strip(), child.returncode) == (b"interrupted", 0)
        assert not admin.status(made.name)[0].failure


def test_a_refused_resignation_leaves_the_federate_usable(federation):
    with federation().join("a", lookahead=0) as a:
        a.publish(Queue)
        queue = a.register(Queue, "line")
        with pytest.raises(RefusedError) as refused:
            a.resign("no_action")
        assert refused.value.exception == "FederateOwnsAttributes"
        a.update(queue, Queue(1))
        assert (a.advance(2), a.owns(queue, "Length")) == ([], True)
    assert (a.time, a.owns(queue, "Length"), a.model.find_class("Queue").name) == (
        2,
        False,
        "Queue",
    )
    with pytest.raises(tf.LinkError, match="a has left"):
        a.advance(3)


def test_an_untimed_send_comes_in_receive_order_at_the_receivers_time(federation):
    made = federation()
    with made.join("a", lookahead=5) as a, made.join("b") as b:
        a.publish(ValveState)
        a.publish(Queue)
        b.subscribe(ValveState)
        b.subscribe(Queue)
        b.start()
        queue = a.register(Queue, "line")
        a.send(OPEN, untimed=True)
        a.update(queue, Queue(2), untimed=True)
        a.delete(queue, untimed=True)
        with pytest.raises(TypeError, match="not both"):
            a.send(OPEN, at=9, untimed=True)
        a.send(OPEN)
        a.poll()
        assert [(type(it), it.time) for it in (b.receive() for _ in range(5))] == [
            (tf.Discovered, 0),
            (tf.Interaction, 0),
            (tf.Update, 0),
            (tf.Removed, 0),
            (tf.Interaction, 5),
        ]


def test_attachments_reach_every_federate(url):
    files = {"map.svg": b"<svg/>"}
    with tf.Admin(url) as admin:
        admin.create("mapped", attachments=files)
    with (
        tf.Federate("a", rti=url, federation="mapped") as a,
        tf.Federate("b", rti=url, federation="drawn", attachments=files) as b,
        tf.Federate("c", rti=url, federation="drawn") as c,
    ):
        assert (a.attachments, b.attachments, c.attachments, c.seed) == (files, files, files, 1)


def test_the_clients_logs_reach_logging(federation, caplog):
    caplog.set_level(5, "tidelock_federate")
    with federation().join("a", lookahead=1) as a:
        a.publish(Queue)
        a.hand_over(a.register(Queue, "line"), "nobody")
        a.advance(2)
    logged = [(it.levelno, it.getMessage()) for it in caplog.records]
    assert {it.name for it in caplog.records} == {"tidelock_federate"}
    assert any(level == 5 and "granted" in it and "time=2" in it for level, it in logged)
    assert any(level == 30 and "no federate is named `nobody`" in it for level, it in logged)


def test_a_later_module_extends_the_model(federation):
    made = federation()
    with made.join("a") as a:
        a.start()
        first = a.model
        with made.join("b", modules=[tf.Module("more").interaction_class("Ping", {})]) as b:
            assert a.receive() == tf.ModelExtended(time=0)
            assert a.model is not first and a.model is a.model
            a.subscribe("Ping")
            a.query_time()
            b.publish("Ping")
            b.send({}, of="Ping")
            b.poll()
            assert a.receive().values.class_name == a.model.find_class("Ping").name == "Ping"


def test_a_session_flushes_and_polls(url):
    with tf.Session(url) as session:
        assert session.poll() is None
        assert session.call(tf.v1.rti_pb2.Call(list_federation_executions={})) == 1
        session.flush()
        while (answer := session.poll()) is None:
            pass
        assert answer.HasField("federation_executions")
    with pytest.raises(tf.LinkError, match="has left"):
        session.next()
