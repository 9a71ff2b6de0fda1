"""The two tanks as a SciPy right-hand side. The state is h1, h2 and what tank 2 has spilled."""

import math
from dataclasses import dataclass

from tidelock_federate import Federate, Interaction
from tidelock_federate.continuous import ContinuousObject, Guard, State

AREAS = (math.pi * 0.06**2, math.pi * 0.025**2)  # m²
RIM = 1.0  # m
PIPE = 0.39  # m, where it enters tank 2
SHUT = 80.0  # A valve's position, which moves by 1 a second and is 0 when open
LAMINAR = 1e-9  # m: below this head the flow is linear, since a root is infinitely steep at 0


@dataclass
class ValveState:
    valve: int
    is_open: bool


@dataclass
class Valve:
    capacity: float
    steepness: float
    # It has moved at this speed since it was at this position at this time.
    speed: float = 0.0
    start: float = SHUT
    since: float = 0.0

    def position(self, t: float) -> float:
        return self.start + self.speed * (t - self.since)

    def overshoot(self, t: float, y: State) -> float:
        """Positive once it has reached an end."""
        return max(-self.position(t), self.position(t) - SHUT) if self.speed else -1.0

    def move(self, t: float, speed: float) -> None:
        self.start, self.since, self.speed = min(max(self.position(t), 0.0), SHUT), t, speed

    def flow(self, t: float, head: float) -> float:
        if self.start == SHUT and self.speed >= 0:
            return 0.0
        opening = math.exp(-self.steepness * max(self.position(t), 0.0) ** 3)
        return self.capacity * opening * head / math.sqrt(math.hypot(head, LAMINAR))


class Tanks:
    def __init__(self) -> None:
        self.inflow = 0.0
        self.valves = {2: Valve(1.85e-4, 6e-6), 3: Valve(2.26e-4, 5.7e-6)}
        self.is_spilling = [False, False]

    def surplus(self, t: float, y: State) -> tuple[float, float]:
        """What flows into each tank less what flows out, in m³/s."""
        between = self.valves[2].flow(t, y[0] - max(y[1] - PIPE, 0.0))
        return self.inflow - between, between - self.valves[3].flow(t, y[1])

    def rates(self, t: float, y: State) -> list[float]:
        surplus = self.surplus(t, y)
        rises = [0.0 if self.is_spilling[at] else surplus[at] / AREAS[at] for at in (0, 1)]
        return [*rises, surplus[1] if self.is_spilling[1] else 0.0]

    def rim(self, at: int, t: float, y: State) -> float:
        """Positive when a tank starts or stops spilling."""
        return -self.surplus(t, y)[at] if self.is_spilling[at] else float(y[at] - RIM)


def main() -> None:
    tanks, overflows, peak = Tanks(), [], 0.0
    with Federate("tanks", lookahead=0) as federate:
        federate.subscribe(ValveState)
        system = ContinuousObject(
            federate,
            "TwoTanksSystem",
            "tanks",
            tanks.rates,
            [0.0, 0.0, 0.0],
            attributes={"Tank1Level": 0, "Tank2Level": 1, "Tank2Spilled": 2},
            guards={
                "valve 2": tanks.valves[2].overshoot,
                "valve 3": tanks.valves[3].overshoot,
                "rim 1": lambda t, y: tanks.rim(0, t, y),
                "rim 2": lambda t, y: tanks.rim(1, t, y),
                "peak 2": lambda t, y: -tanks.surplus(t, y)[1],
            },
            rtol=1e-11,
            atol=1e-13,
        )
        for event in system.events():
            peak = max(peak, min(system.y[1], RIM))
            match event:
                case Interaction(values=values):
                    command = values.decode(ValveState)
                    if command.valve == 1:
                        tanks.inflow = federate.parameters["inflow"] * command.is_open
                    else:
                        tanks.valves[command.valve].move(event.time, -1 if command.is_open else 1)
                case Guard(name="valve 2" | "valve 3"):
                    tanks.valves[int(event.name[-1])].move(event.time, 0)
                case Guard(name="rim 1" | "rim 2"):
                    at = int(event.name[-1]) - 1
                    system.y[at], tanks.is_spilling[at] = RIM, not tanks.is_spilling[at]
                    overflows += [event.time] if at == 1 and tanks.is_spilling[at] else []
        federate.report("overflows", overflows)
        federate.report("peak_h2", max(peak, system.y[1]))
        federate.report("spilled", system.y[2])


if __name__ == "__main__":
    main()
