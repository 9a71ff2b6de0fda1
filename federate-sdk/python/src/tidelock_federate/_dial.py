"""Connections to an RTI, with the token and certificates that the environment names."""

import codecs
import os
import re
import time
import urllib.parse
from collections.abc import Callable
from typing import TypeVar

import grpc

from ._errors import DeniedError, LinkError

T = TypeVar("T")

DEFAULT_URL = "http://127.0.0.1:15160"
WINDOW = 4 << 20
SHORTEST_ATTEMPT = 2.0
LONGEST_PAUSE = 0.25

_OPTIONS = [
    # The RTI enforces the size limit; a receiver must take whatever passed it.
    ("grpc.max_receive_message_length", -1),
    # The RTI keeps frames for a resumption only as far back as this window needs.
    ("grpc.http2.bdp_probe", 0),
    ("grpc.http2.lookahead_bytes", WINDOW),
    # An RTI is no web site, so `http_proxy` is not meant for it.
    ("grpc.enable_http_proxy", 0),
    ("grpc.use_local_subchannel_pool", 1),
    ("grpc.enable_retries", 0),
]
# gRPC's own threads ping, so a silent RTI is noticed whatever Python is doing.
_PINGS = [
    ("grpc.keepalive_time_ms", 2_000),
    ("grpc.keepalive_timeout_ms", 8_000),
    ("grpc.http2.ping_timeout_ms", 8_000),
    ("grpc.http2.max_pings_without_data", 0),
]
# Here silence means only that the RTI is suspended, as by Ctrl-Z or a debugger.
_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_BREAKS = {
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.UNKNOWN,
    grpc.StatusCode.INTERNAL,
    grpc.StatusCode.CANCELLED,
    grpc.StatusCode.DEADLINE_EXCEEDED,
}
_DENIALS = {grpc.StatusCode.UNAUTHENTICATED, grpc.StatusCode.PERMISSION_DENIED}
# What gRPC says when trying again cannot help, and the cure.
_TLS_FAULTS = {
    "CERTIFICATE_VERIFY_FAILED|not in peer certificate|Hostname Verification": (
        "TIDELOCK_TLS_CA must have signed the RTI's certificate, and that must name the URL's host"
    ),
    "_ALERT_|TSI_DATA_CORRUPTED": (
        "set TIDELOCK_TLS_CERT and TIDELOCK_TLS_KEY to a pair that the RTI's --tls-client-ca signed"
    ),
    "WRONG_VERSION_NUMBER": "if the RTI has no TLS, write http://",
}
_LARGEST_FILE = 4 << 20


class Dialer:
    """All that it takes to connect to one RTI, again and again."""

    def __init__(self, url: str | None, token_variable: str) -> None:
        self.url = url = url or os.environ.get("TIDELOCK_RTI") or DEFAULT_URL
        try:
            parts = urllib.parse.urlsplit(url if "://" in url else f"http://{url}")
            is_usable = parts.scheme in ("http", "https") and parts.hostname and parts.port
        except ValueError:
            is_usable = False
        if not is_usable:
            raise LinkError(
                f"{url} is no RTI's URL; write http://HOST:PORT, or https://HOST:PORT for TLS"
            )
        self._target = f"dns:///{parts.netloc}"
        self._options = _OPTIONS if parts.hostname in _LOOPBACK else _OPTIONS + _PINGS
        self._tls = _tls_credentials(url) if parts.scheme == "https" else None
        token = _token(token_variable)
        self.metadata = (("authorization", f"Bearer {token}"),) if token else ()

    def attempt(self, use: Callable[[grpc.Channel], T]) -> T:
        """Opens what the caller wants on a new channel, which is closed again if that fails."""
        if self._tls:
            channel = grpc.secure_channel(self._target, self._tls, self._options)
        else:
            channel = grpc.insecure_channel(self._target, self._options)
        try:
            return use(channel)
        except BaseException:
            channel.close()
            raise

    def dial(self, patience: float, use: Callable[[grpc.Channel, float], T]) -> T:
        """Attempts for `patience` seconds. `use` is told how many it may take."""
        deadline, pause = time.monotonic() + min(patience, 1e6), 0.01

        def use_in_time(channel: grpc.Channel) -> T:
            return use(channel, max(deadline - time.monotonic(), SHORTEST_ATTEMPT))

        while True:
            try:
                return self.attempt(use_in_time)
            except grpc.RpcError as error:
                failure = denial(error) or LinkError(
                    f"cannot reach an RTI at {self.url} ({error.details()}); start one with "
                    "`tidelock rti`, or check the address, and whether it needs https://"
                )
            if isinstance(failure, DeniedError) or time.monotonic() + pause >= deadline:
                raise failure
            time.sleep(pause)
            pause = min(2 * pause, LONGEST_PAUSE)


def is_break(error: grpc.RpcError) -> bool:
    """Whether it tells of a broken connection, and not of the RTI's verdict."""
    return error.code() in _BREAKS


def denial(error: grpc.RpcError) -> DeniedError | None:
    """The error for a refused token or certificate, if that is what this is."""
    cause = error.details() or ""
    if error.code() in _DENIALS:
        return DeniedError(cause)
    for words, cure in _TLS_FAULTS.items():
        if is_break(error) and re.search(words, cause):
            return DeniedError(f"the handshake with the RTI failed ({cause}); {cure}")
    return None


def _token(variable: str) -> str | None:
    text, source = os.environ.get(variable), variable
    if not text:
        source = os.environ.get(f"{variable}_FILE", "")
        if not source:
            return None
        text = _read(source).decode("ascii", "replace")
    if not re.fullmatch("[!-~]{16,2048}", text.strip()):
        raise DeniedError(
            f"{source} holds no token, which is 16 to 2048 ASCII characters with no spaces; "
            "make one with `tidelock token`"
        )
    return text.strip()


def _tls_credentials(url: str) -> grpc.ChannelCredentials:
    authority, certificate, key = (_pem(f"TIDELOCK_TLS_{it}") for it in ("CA", "CERT", "KEY"))
    if not authority:
        raise DeniedError(
            f"{url} needs TIDELOCK_TLS_CA: the file of the authority that signed its certificate"
        )
    if bool(certificate) != bool(key):
        raise DeniedError("set both TIDELOCK_TLS_CERT and TIDELOCK_TLS_KEY, or neither")
    return grpc.ssl_channel_credentials(authority, key, certificate)


def _pem(variable: str) -> bytes | None:
    path = os.environ.get(variable)
    if not path:
        return None
    content = _read(path)
    if b"-----BEGIN " not in content:
        raise DeniedError(f"{path} is no PEM file: it has no line that starts with -----BEGIN")
    return content


def _read(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            content = file.read(_LARGEST_FILE)
    except OSError as error:
        if re.search(r"-----BEGIN |^tidelock1\.|^[0-9a-f]{64}$", path):
            path = "what looks like a secret, and not like its file's path"
        raise DeniedError(f"cannot read {path}: {error.strerror}") from None
    # Editors add byte order marks, and PowerShell's `>` writes UTF-16.
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if is_utf16 else "utf-8-sig", "replace").encode()
