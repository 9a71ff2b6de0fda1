"""The workloads, and what each of their federates must receive.

A message is one 64-bit word, eight times. A federate's receipt is its count of messages and the sum
of their words, each times the tick of the grant that brought it. So a message that is lost,
doubled, changed, early or late shows.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

TICKS = 512
WRAP = 2**64


@dataclass(frozen=True)
class Workload:
    name: str
    pattern: str
    federates: int
    steps: int
    messages: int = 1
    # What is measured beside Tidelock.
    others: tuple[str, ...] = ("helics", "relay")
    # HELICS takes this many times fewer steps, where it would otherwise run for minutes.
    helics_divisor: int = 2
    python: bool = False

    def arguments(self) -> list[str]:
        return [self.pattern, str(self.federates), str(self.steps), str(self.messages)]


ALL = ("helics", "relay", "grpc_relay", "recorded")
WORKLOADS = [
    Workload("step-2", "ring", 2, 16_000, others=ALL),
    Workload("step-8", "ring", 8, 6_000, others=ALL),
    Workload("step-32", "ring", 32, 1_600, others=ALL),
    Workload("step-256", "ring", 256, 200, others=("relay", "grpc_relay")),
    Workload("burst", "ring", 2, 800, 1_000, ALL, helics_divisor=40),
    Workload("fan-32", "fan", 33, 1_600, others=ALL),
    Workload("zero-2", "token", 2, 16_000, helics_divisor=8),
    Workload("zero-8", "token", 8, 16_000, helics_divisor=20),
    Workload("zero-64", "token", 64, 16_000, helics_divisor=160),
    Workload("phold-8", "phold", 8, 400, 16, ("helics",)),
    Workload("python-step-2", "ring", 2, 3_000, others=("helics",), python=True),
    # The steps are the two tanks' simulated seconds, and the messages are predicates.
    *(Workload(f"idle-{it}", "idle", 1, 3_600, it, ()) for it in (0, 100, 1_000)),
]


def deliveries(workload: Workload) -> Iterator[tuple[int, int, int]]:
    """Each message's receiver, word and tick."""
    count, messages = workload.federates, range(workload.messages)
    if workload.pattern == "phold":
        for origin in range(count):
            for number in messages:
                yield from wander(workload, origin, origin << 16 | number)
    for step in range(1, workload.steps + 1):
        if workload.pattern == "token":
            yield step % count, step, step * TICKS
        elif workload.pattern == "fan":
            yield from ((it, step << 32, step * TICKS) for it in range(1, count))
        elif workload.pattern == "ring":
            for sender in range(count):
                base = step << 32 | sender << 16
                yield from (((sender + 1) % count, base | it, step * TICKS) for it in messages)


def wander(workload: Workload, place: int, word: int) -> Iterator[tuple[int, int, int]]:
    """One of PHOLD's events. Its word is its random state, so every system takes the same path."""
    tick, count = 0, workload.federates
    while True:
        word = (word * 6364136223846793005 + 1442695040888963407) % WRAP
        place = (place + 1 + (word >> 33) % (count - 1)) % count
        tick += TICKS + (word >> 20) % 1024
        if tick > workload.steps * TICKS:
            return
        yield place, word, tick


@cache
def receipts(workload: Workload) -> list[tuple[int, int]]:
    counts, sums = [0] * workload.federates, [0] * workload.federates
    for receiver, word, tick in deliveries(workload):
        counts[receiver] += 1
        sums[receiver] += 8 * word * tick
    return [(count, total % WRAP) for count, total in zip(counts, sums, strict=True)]


def work(workload: Workload) -> int:
    """What a rate counts: PHOLD's events, or the others' steps."""
    is_phold = workload.pattern == "phold"
    return sum(count for count, _ in receipts(workload)) if is_phold else workload.steps
