"""The contract's messages, generated from its `.proto` files."""

import importlib
from typing import Any


def __getattr__(name: str) -> Any:
    """Imports a module of messages when it is first named, since protobuf is slow to import."""
    if not name.endswith("_pb2"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return importlib.import_module(f".{name}", __name__)
