"""Waits beside the rest of a Python process: threads, signals, forks and its exit."""

import concurrent.futures
import os
import signal
import subprocess
import sys
import textwrap

import pytest
import tidelock_federate as tf


def await_request(made, name):
    """Returns once the RTI has a federate's request for a time."""
    with tf.Admin(made.url) as admin:
        while not any(
            it.name == name and it.HasField("request")
            for it in admin.status(made.name)[0].federates
        ):
            pass


def run(made, program):
    """What a program prints. It finds its federation in the environment."""
    environment = {**os.environ, "TIDELOCK_RTI": made.url, "TIDELOCK_FEDERATION": made.name}
    command = [sys.executable, "-c", textwrap.dedent(program)]
    return subprocess.check_output(command, env=environment, text=True).split()


def test_other_threads_run_during_a_wait_but_cannot_make_calls(federation):
    made = federation()
    with (
        concurrent.futures.ThreadPoolExecutor() as pool,
        made.join("a", lookahead=1) as a,
        made.join("b", lookahead=1) as b,
    ):
        waiting = pool.submit(a.advance, 5)
        await_request(made, "a")
        assert (a.time, a.lookahead, a.model.find_class("Blob").name) == (0, 1, "Blob")
        with pytest.raises(tf.TidelockError, match="a is in the middle of another call"):
            a.publish("Blob")
        b.advance(5)
        assert (waiting.result(), a.time) == ([], 5)


def test_threads_share_an_operators_connection(federation):
    made = federation()
    with tf.Admin(made.url) as admin, concurrent.futures.ThreadPoolExecutor(4) as pool:
        names = pool.map(lambda _: admin.status(made.name)[0].name, range(40))
        assert list(names) == [made.name] * 40


@pytest.mark.parametrize("wait", [lambda it: it.advance(5), lambda it: list(it.events(5))])
def test_a_wait_that_ctrl_c_ended_is_taken_up_with_nothing_lost(federation, wait):
    made = federation()

    def press_ctrl_c():
        await_request(made, "a")
        os.kill(os.getpid(), signal.SIGINT)

    # A shell starts its background jobs with this signal ignored.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    with (
        concurrent.futures.ThreadPoolExecutor() as pool,
        made.join("a", lookahead=1) as a,
        made.join("b", lookahead=1) as b,
    ):
        a.subscribe("Blob")
        with pytest.raises(KeyboardInterrupt):
            pool.submit(press_ctrl_c)
            wait(a)
        signal.signal(signal.SIGINT, earlier)
        b.publish("Blob")
        b.send({"Data": b"x"}, of="Blob", at=3)
        b.resign()
        assert [(it.time, it.values["Data"]) for it in wait(a)] == [(3, b"x")]
        assert a.time == 5


def test_the_child_of_a_fork_leaves_its_parents_federate_alone(federation):
    program = """
        import os, sys, tidelock_federate as tf
        with tf.Federate("parent", lookahead=0) as parent, tf.Admin() as admin:
            if os.fork() == 0:
                for call in parent.poll, admin.status:
                    try:
                        call()
                    except tf.LinkError as error:
                        print("forked" in str(error))
                with tf.Federate("child") as child:
                    print(child.seed)
                sys.exit()
            print(os.wait()[1])
            parent.advance(2)
            print(parent.time, admin.status(parent.federation)[0].failure == "")
    """
    assert run(federation(), program) == ["True", "True", "7", "0", "2.0", "True"]


def test_the_interpreter_exits_while_a_thread_waits(federation):
    program = """
        import threading, tidelock_federate as tf
        a = tf.Federate("a", lookahead=0)
        threading.Thread(target=a.advance, args=[1], daemon=True).start()
        with tf.Admin() as admin:
            while not any(it.HasField("request") for it in admin.status(a.federation)[0].federates):
                pass
        print("waiting")
    """
    assert run(federation("a", "absent"), program) == ["waiting"]


def test_a_federate_that_is_dropped_counts_as_lost(federation):
    made = federation()
    with made.join("a", lookahead=0) as a:
        made.join("b", lookahead=0)
        with pytest.raises(tf.FederationFailedError, match="b was lost"):
            a.advance(1)


def test_a_federate_imports_neither_protobuf_nor_numpy(federation):
    program = """
        import sys, tidelock_federate as tf
        with tf.Federate("a", lookahead=0) as a:
            a.publish("Queue")
            a.update(a.register("Queue"), {"Length": 1})
            a.advance(1)
        print(*(it in sys.modules for it in ("google.protobuf", "numpy")))
    """
    assert run(federation(), program) == ["False", "False"]
