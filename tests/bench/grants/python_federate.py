"""One federate of a ring in Python, on Tidelock's SDK or on HELICS's binding.

Usage: python_federate.py [CORE_TYPE CORE_OPTIONS] ring FEDERATES STEPS 1
"""

import os
import struct
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from workloads import TICKS

WORDS = struct.Struct("<8Q")
OWN = int(os.environ["TIDELOCK_COPY"])
FEDERATES, STEPS = map(int, sys.argv[-3:-1])
HEARD, NEXT = f"To{OWN}", f"To{(OWN + 1) % FEDERATES}"

# Sends for a time, asks for it, and returns the grant and what came.
Step = Callable[[bytes, int], tuple[float, list[bytes]]]


@contextmanager
def tidelock() -> Iterator[Step]:
    from tidelock_federate import Federate, Interaction, Module

    module = Module("bench")
    for index in range(FEDERATES):
        module.interaction_class(f"To{index}", {"Data": "HLAopaqueData"})
    with Federate("bench", modules=[module], lookahead=1) as federate:
        federate.publish(NEXT)
        federate.subscribe(HEARD)
        federate.start()

        def step(data: bytes, until: int) -> tuple[float, list[bytes]]:
            federate.send({"Data": data}, of=NEXT, at=until)
            events = federate.advance(until)
            return federate.time, [it.values["Data"] for it in events if type(it) is Interaction]

        yield step


@contextmanager
def helics(core_type: str, core_options: str) -> Iterator[Step]:
    import helics as h

    info = h.helicsCreateFederateInfo()
    h.helicsFederateInfoSetCoreTypeFromString(info, core_type)
    h.helicsFederateInfoSetCoreInitString(info, core_options)
    h.helicsFederateInfoSetTimeProperty(info, h.HELICS_PROPERTY_TIME_DELTA, 1)
    federate = h.helicsCreateMessageFederate(str(OWN), info)
    endpoint = h.helicsFederateRegisterGlobalTargetedEndpoint(federate, HEARD, "")
    h.helicsEndpointAddDestinationTarget(endpoint, NEXT)
    h.helicsFederateEnterExecutingMode(federate)

    def step(data: bytes, until: int) -> tuple[float, list[bytes]]:
        h.helicsEndpointSendBytesToAt(endpoint, data, NEXT, until - 0.5)
        granted, received = h.helicsFederateRequestTime(federate, until), []
        while h.helicsEndpointHasMessage(endpoint):
            received.append(h.helicsMessageGetBytes(h.helicsEndpointGetMessage(endpoint)))
        return granted, received

    yield step
    h.helicsFederateDisconnect(federate)


def main() -> None:
    with helics(*sys.argv[1:3]) if len(sys.argv) > 5 else tidelock() as step:
        started, count, total = time.perf_counter(), 0, 0
        for number in range(1, STEPS + 1):
            granted, received = step(WORDS.pack(*[number << 32 | OWN << 16] * 8), number)
            count += len(received)
            total += sum(sum(WORDS.unpack(it)) for it in received) * round(granted * TICKS)
        # In one write, since the federates share a log.
        receipt = f"receipt {OWN} {count} {total % 2**64} {time.perf_counter() - started}\n"
        os.write(sys.stdout.fileno(), receipt.encode())


if __name__ == "__main__":
    main()
