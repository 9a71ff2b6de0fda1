"""What can go wrong for a federate."""

from .v1 import rti_pb2


class TidelockError(Exception):
    """The base of all this package's errors. Its text says who, when, what and the cure."""


class _NamedError(TidelockError):
    exception: str
    """The standard's name for the cause, such as `InvalidLogicalTime`."""

    def __init__(self, exception: str, explanation: str) -> None:
        super().__init__(exception, explanation)
        self.exception = exception

    def __str__(self) -> str:
        return str(self.args[1])


class RefusedError(_NamedError):
    """A call was turned down and changed nothing. The federate can go on."""


class FederationFailedError(_NamedError):
    """The federation cannot go on, and this federate is no longer a member."""


class LinkError(TidelockError, ConnectionError):
    """The RTI could not be reached, or the link to it broke."""


class DeniedError(LinkError):
    """A token or a certificate is missing, unusable or refused."""


class UnknownNameError(TidelockError, KeyError):
    """The object model has no such class or field, or has it twice."""

    def __str__(self) -> str:
        return str(self.args[0])


class EncodingError(TidelockError, ValueError):
    """A value does not fit its data type."""


class SolverError(TidelockError, ArithmeticError):
    """A continuous model cannot be integrated any further."""


def camel_case(name: str) -> str:
    """`NO_OWNER` as `NoOwner`."""
    return name.title().replace("_", "")


def exception_name(number: int) -> str:
    """The standard's name for an exception of the contract."""
    known = rti_pb2.Exception.DESCRIPTOR.values_by_number.get(number)
    return camel_case(known.name.removeprefix("EXCEPTION_")) if known else "Unspecified"
