"""Where an RTI is, and what to show it."""

import os
from collections.abc import Sequence

from . import _native

_Path = str | os.PathLike[str]


class Endpoint:
    """An RTI's URL with the credentials for it, for the `rti` of `Federate`, `Session` or `Admin`.

    What is left out comes from the environment variable in brackets.

    Args:
        url: `http://HOST:PORT`, or `https://HOST:PORT` for TLS (`TIDELOCK_RTI`). The last resort is
            `http://127.0.0.1:15160`.
        token: What a federate shows (`TIDELOCK_TOKEN` or `TIDELOCK_TOKEN_FILE`).
        admin_token: What an operator shows (`TIDELOCK_ADMIN_TOKEN` or `TIDELOCK_ADMIN_TOKEN_FILE`).
        tls_ca: The PEM file of the authority that signed the RTI's certificate (`TIDELOCK_TLS_CA`).
        tls_identity: The PEM files of this client's certificate and key, for mutual TLS
            (`TIDELOCK_TLS_CERT` and `TIDELOCK_TLS_KEY`).
    """

    def __init__(
        self,
        url: str | None = None,
        *,
        token: str | None = None,
        admin_token: str | None = None,
        tls_ca: _Path | None = None,
        tls_identity: tuple[_Path, _Path] | None = None,
    ) -> None:
        self.url = url or os.environ.get("TIDELOCK_RTI") or _native.DEFAULT_ADDRESS
        """The URL, as given or found."""
        self._token, self._admin_token = token, admin_token
        self._tls_ca, self._tls_identity = tls_ca, _pair(tls_identity)

    def __repr__(self) -> str:
        return f"Endpoint({self.url!r})"


def _pair(files: Sequence[_Path] | None) -> tuple[_Path, _Path] | None:
    if files is None:
        return None
    if isinstance(files, (str, os.PathLike)) or len(files) != 2:
        raise TypeError("`tls_identity` is two files; write (certificate, key)")
    return files[0], files[1]


def endpoint_of(rti: Endpoint | str | None) -> Endpoint:
    return rti if isinstance(rti, Endpoint) else Endpoint(rti)
