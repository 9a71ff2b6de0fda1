"""Tokens, TLS, and connections that break."""

import concurrent.futures
import contextlib
import subprocess
import time

import pytest
import tidelock_federate as tf
from conftest import MODULE, Federation, serve
from proxy import Proxy

STEPS = 600


def count_in_step(made, name, url):
    with tf.Federate(name, rti=url, federation=made.name, lookahead=1) as federate:
        federate.publish("ValveState")
        federate.subscribe("ValveState")
        for step in range(1, STEPS + 1):
            federate.send({"valve": step, "is_open": True}, of="ValveState")
            assert [event.values["Valve"] for event in federate.events(step)] == [step]


def digest_of_counting(made, url):
    with concurrent.futures.ThreadPoolExecutor() as pool:
        list(pool.map(lambda name: count_in_step(made, name, url), "ab"))
    return made.digest()


def test_two_hundred_cuts_with_delays_and_split_frames_leave_the_digest_as_it_is(federation, url):
    with Proxy(url, cuts=200, most_bytes_before_a_cut=1500) as proxy:
        rough = digest_of_counting(federation("a", "b"), proxy.url)
    assert proxy.cuts == 200
    assert rough == digest_of_counting(federation("a", "b"), url)


def test_a_federate_that_computes_for_longer_than_the_grace_resumes_meanwhile():
    with serve("--grace", "3") as (_, url), Proxy(url, largest_piece=1 << 20) as proxy:
        made = Federation(url, [])
        with made.join("a") as a, tf.Federate("b", rti=proxy.url, federation=made.name) as b:
            a.publish("Blob")
            b.subscribe("Blob")
            b.start()
            # More than b holds unread, and than the RTI keeps for a resumption.
            for number in range(60):
                a.send({"data": bytes([number]) * (1 << 20)}, of="Blob")
            a.start()
            proxy.cut_all()
            time.sleep(4)
            assert [b.receive().values["Data"][0] for _ in range(60)] == list(range(60))


def test_when_the_rti_is_killed_a_federate_fails_and_says_so():
    with serve() as (rti, url):
        a = Federation(url, ["a", "absent"]).join("a", lookahead=0)
        rti.kill()
        with pytest.raises(tf.LinkError, match="nothing listens at"), a:
            a.advance(1)


def write_certificates(name):
    """Writes NAME-ca.crt, and NAME.crt for 127.0.0.1 with its NAME.key."""
    request = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256"
    for words in [
        f"-subj /CN={name}-ca -out {name}-ca.crt -keyout {name}-ca.key",
        f"-subj /CN={name} -out {name}.crt -keyout {name}.key -CA {name}-ca.crt "
        f"-CAkey {name}-ca.key -addext subjectAltName=IP:127.0.0.1 "
        "-addext basicConstraints=CA:FALSE",
    ]:
        subprocess.run(f"{request} {words}".split(), check=True, capture_output=True)


@pytest.fixture
def guarded(tmp_path, monkeypatch):
    """The URL of an RTI with tokens and mutual TLS, and an environment that opens it to `a`."""
    monkeypatch.chdir(tmp_path)
    for file, words in [
        ("token", ""),
        ("admin", ""),
        ("a", "--token-file token --federation f --name a"),
    ]:
        token = subprocess.check_output(f"tidelock token {words}".split(), text=True)
        (tmp_path / file).write_text(token, "utf-16" if file == "a" else "utf-8-sig")
    write_certificates("rti")
    write_certificates("client")
    flags = "--token-file token --admin-token-file admin --tls-cert rti.crt --tls-key rti.key"
    with serve(*flags.split(), "--tls-client-ca", "client-ca.crt") as (_, url):
        for variable, value in {
            "TOKEN_FILE": "a",
            "ADMIN_TOKEN_FILE": "admin",
            "TLS_CA": "rti-ca.crt",
            "TLS_CERT": "client.crt",
            "TLS_KEY": "client.key",
        }.items():
            monkeypatch.setenv(f"TIDELOCK_{variable}", value)
        yield url


def test_tokens_and_mutual_tls_let_in_a_federate_that_resumes_and_an_operator(guarded, monkeypatch):
    with Proxy(guarded) as proxy, contextlib.ExitStack() as stack:
        a = tf.Federate("a", rti=proxy.url, federation="f", modules=[MODULE], lookahead=1)
        stack.enter_context(a)
        proxy.cut_all()
        a.advance(3)
        assert stack.enter_context(tf.Admin(guarded)).status("f")[0].federates[0].time == 3
        monkeypatch.setenv("TIDELOCK_ADMIN_TOKEN_FILE", "token")
        with pytest.raises(tf.DeniedError, match="the admin token is wrong"):
            stack.enter_context(tf.Admin(guarded)).pause()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"TOKEN_FILE": ""}, "needs a token"),
        ({"TOKEN_FILE": "admin"}, "the token is wrong"),
        ({"TOKEN": "hunter2"}, "^TIDELOCK_TOKEN holds no token"),
        ({"NAME": "b"}, "is for a in f, so it cannot join f as b"),
        ({"TLS_CA": ""}, "needs TIDELOCK_TLS_CA"),
        ({"TLS_CA": "client-ca.crt"}, "must have signed the RTI's certificate"),
        ({"TLS_CERT": "rti.crt", "TLS_KEY": "rti.key"}, "TIDELOCK_TLS_CERT"),
        ({"TLS_CERT": "", "TLS_KEY": ""}, "TIDELOCK_TLS_CERT"),
    ],
)
def test_a_bad_token_or_certificate_is_refused(guarded, monkeypatch, changes, words):
    for variable, value in {"FEDERATION": "f", **changes}.items():
        monkeypatch.setenv(f"TIDELOCK_{variable}", value)
    with pytest.raises(tf.DeniedError, match=words) as denied:
        tf.Federate("a", rti=guarded, modules=[MODULE], patience=10)
    assert not isinstance(denied.value, tf.LinkError)


def test_credentials_can_be_given_in_code(guarded, monkeypatch, tmp_path):
    for variable in "TOKEN_FILE", "ADMIN_TOKEN_FILE", "TLS_CA", "TLS_CERT", "TLS_KEY":
        monkeypatch.delenv(f"TIDELOCK_{variable}")
    token, admin_token = ((tmp_path / it).read_text("utf-8-sig") for it in ("token", "admin"))
    tls = {"tls_ca": tmp_path / "rti-ca.crt", "tls_identity": ("client.crt", "client.key")}
    rti = tf.Endpoint(guarded, token=token, admin_token=admin_token, **tls)
    assert token.strip() not in repr(rti)
    with tf.Admin(rti) as admin, tf.Session(rti) as session:
        admin.create("f", modules=[MODULE])
        with tf.Federate("a", rti=rti, federation="f"):
            assert admin.status("f")[0].federates[0].name == "a"
            session.call(tf.v1.rti_pb2.Call(list_federation_executions={}))
            assert session.next().federation_executions.federations[0].federates == ["a"]
    for wrong, words in (admin_token, "the token is wrong"), ("hunter2", "`token`: .* no token"):
        with pytest.raises(tf.DeniedError, match=words):
            tf.Federate("a", rti=tf.Endpoint(guarded, token=wrong, **tls), federation="f")
