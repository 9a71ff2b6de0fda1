"""The two-tanks controller. The tanks tell it the instant at which a limit is crossed."""

from tidelock_federate import Advance, Crossing, Federate

with Federate("controller", lookahead=0) as controller:
    low, high = controller.parameters["low"], controller.parameters["high"]
    controller.publish("ValveState")
    for valve, time in (1, 0), (2, 60), (3, 85):
        controller.send({"Valve": valve, "IsOpen": True}, of="ValveState", at=time)
    controller.advance(85, Advance.TIME_AVAILABLE)
    controller.watch("TwoTanksSystem", "Tank2Level < $low", {"low": low})
    too_high = controller.watch("TwoTanksSystem", "Tank2Level > $high", {"high": high})
    is_open, switches, messages = True, [], 0
    for event in controller.events():
        if isinstance(event, Crossing):
            messages += 1
            if (event.watch == too_high) != is_open:
                is_open = not is_open
                controller.send({"Valve": 3, "IsOpen": is_open}, of="ValveState")
                switches.append(event.time)
    controller.report("switches", switches)
    controller.report("messages", messages)
