"""The standard's encodings, driven by an object model's data types."""

from ._base import Codec
from ._compile import Codecs

__all__ = ["Codec", "Codecs"]
