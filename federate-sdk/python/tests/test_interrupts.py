"""Ctrl-C at each point where Python can raise it, after which the same call is made again."""

import concurrent.futures
import contextlib
import itertools
import logging
import signal
import sys

import pytest
import tidelock_federate as tf
from conftest import Federation, serve
from tidelock_federate.v1 import rti_pb2


def at_each_point(trial):
    """Runs a trial with Ctrl-C at the first call or native return, the second, and so on."""

    def repeat(call):
        def count(frame, kind, argument):
            is_ours = frame.f_code.co_filename == __file__
            if kind in ("call", "c_return") and not is_ours and next(points) == chosen:
                raise KeyboardInterrupt

        try:
            sys.setprofile(count)
            return call()
        except KeyboardInterrupt:
            hits.append(chosen)
            return call()
        finally:
            sys.setprofile(None)

    hits = []
    for chosen in itertools.count():
        points = itertools.count()
        trial(repeat)
        if chosen not in hits:
            break
    assert len(hits) >= 2


def send_blobs(made, times):
    with made.join("sender", lookahead=0) as sender:
        sender.publish("Blob")
        for time in times:
            sender.send({"Data": b"x"}, of="Blob", at=time)


def gather(federate, heard):
    for event in federate.events():
        heard += [event]
    return heard


@pytest.mark.parametrize(
    ("wait", "times", "now"),
    [
        (gather, [1, 1, 2], 9.5),
        (lambda it, _: it.advance(5), [1, 1, 2], 5),
        (lambda it, _: it.advance(5, tf.Advance.NEXT_EVENT), [1, 1], 1),
        (lambda it, _: it.advance(5, tf.Advance.SETTLE), [1, 1], 1),
    ],
)
def test_an_advance_loses_nothing_and_goes_no_further(federation, wait, times, now):
    def trial(repeat):
        made, heard = federation(), []
        with made.join("a", lookahead=0) as a:
            a.subscribe("Blob")
            a.start()
            send_blobs(made, [1, 1, 2])
            assert ([it.time for it in repeat(lambda: wait(a, heard))], a.time) == (times, now)

    at_each_point(trial)


@pytest.mark.parametrize("take", [lambda it: [it.receive()], lambda it: it.poll()])
def test_receive_and_poll_lose_nothing(federation, take):
    def trial(repeat):
        made = federation()
        with made.join("a") as a:
            a.subscribe("Blob")
            a.start()
            send_blobs(made, [1, 2])
            a.query_time()
            assert [it.time for it in repeat(lambda: take(a)) + a.poll()] == [1, 2]

    at_each_point(trial)


def test_a_point_that_was_passed_is_not_waited_at_again(federation):
    def meet(federate):
        federate.synchronize("p")

    def trial(repeat):
        made = federation("a", "b")
        with (
            concurrent.futures.ThreadPoolExecutor() as pool,
            made.join("a") as a,
            made.join("b") as b,
        ):
            met = pool.submit(meet, b)
            repeat(a.start)
            repeat(lambda: meet(a))
            met.result()
            assert a.poll() == []

    at_each_point(trial)


def test_a_watch_or_a_named_object_is_made_once(federation):
    def trial(repeat):
        with federation().join("a", lookahead=0) as a:
            a.publish("Body")
            assert a.owns(repeat(lambda: a.register("Body", "ball")), "Height")
            assert repeat(lambda: a.watch("Body", "Height > 1")) == 1
            assert repeat(lambda: a.sample("Body", 1)) == 2
            assert a.sample("Body", 1) == 3

    at_each_point(trial)


def test_they_are_also_made_once_if_the_answer_was_still_on_its_way():
    with serve() as (rti, url), Federation(url, []).join("a", lookahead=0) as a:

        def interrupt(call):
            earlier = signal.signal(signal.SIGALRM, signal.default_int_handler)
            rti.send_signal(signal.SIGSTOP)
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, 0.2)
                call()
            signal.signal(signal.SIGALRM, earlier)
            rti.send_signal(signal.SIGCONT)
            return call

        a.publish("Body")
        assert a.owns(interrupt(lambda: a.register("Body", "ball"))(), "Height")
        assert interrupt(lambda: a.watch("Body", "Height > 1"))() == 1
        refused = interrupt(lambda: a.register("Body", "ball"))
        for _ in range(2):
            with pytest.raises(tf.RefusedError, match="ball"):
                refused()


def test_a_session_loses_no_callback(url):
    def trial(repeat):
        with tf.Session(url) as session:
            session.call(rti_pb2.Call(list_federation_executions={}))
            assert repeat(session.next).HasField("federation_executions")

    at_each_point(trial)


def test_an_exception_from_logging_loses_nothing(federation, caplog):
    def fail(record):
        raise OSError("the disk is full")

    made, logger = federation(), logging.getLogger("tidelock_federate")
    with caplog.at_level(5, logger.name), made.join("a", lookahead=0) as a:
        a.subscribe("Blob")
        a.start()
        send_blobs(made, [1, 2])
        with contextlib.ExitStack() as stack, pytest.raises(OSError):
            logger.addFilter(fail)
            stack.callback(logger.removeFilter, fail)
            a.advance(5)
        assert [it.time for it in a.advance(5)] == [1, 2]
