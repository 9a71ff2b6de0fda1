"""What can go wrong for a federate."""


class TidelockError(Exception):
    """The base of all this package's errors. Its text says who, when, what and the cure."""

    def __init__(self, explanation: str) -> None:
        super().__init__(explanation)
        self.explanation = explanation
        """The sentence."""

    def __str__(self) -> str:
        return self.explanation


class _NamedError(TidelockError):
    exception: str
    """The standard's name for the cause, such as `InvalidLogicalTime`."""

    def __init__(self, exception: str, explanation: str) -> None:
        super().__init__(explanation)
        self.exception = exception
        # Pickle calls the class with these.
        self.args = (exception, explanation)


class RefusedError(_NamedError):
    """A call was turned down and changed nothing. The federate can go on."""


class FederationFailedError(_NamedError):
    """The federation cannot go on, and this federate is no longer a member."""

    def __str__(self) -> str:
        return f"the federation failed: {self.explanation}"


class LinkError(TidelockError, ConnectionError):
    """The RTI could not be reached, or the link to it broke."""


class DeniedError(TidelockError):
    """A token or a certificate is missing, unusable or refused. Trying again cannot help."""


class UnknownNameError(TidelockError, KeyError):
    """The object model has no such class or field, or has it twice."""


class EncodingError(TidelockError, ValueError):
    """A value does not fit its data type."""


class SolverError(TidelockError, ArithmeticError):
    """A continuous model cannot be integrated any further."""
