// The latest marks of all lanes, as a list.

import { byId, element, rebuild, swatch } from "./dom.js";
import { formatTime } from "./format.js";
import { describeMark, laneColour } from "./lanes.js";

const MOST_LISTED = 40;

export function drawEvents(run) {
  const events = [...run.lanes.values()].flatMap((lane) =>
    lane.items.slice(-MOST_LISTED).map((mark) => ({
      time: mark.time,
      label: lane.label,
      detail: describeMark(mark),
      colour: laneColour(lane),
    })),
  );
  const latest = events.sort((a, b) => a.time - b.time).slice(-MOST_LISTED).reverse();
  rebuild(byId("events"), latest, () => latest.map(row));
}

function row({ time, label, detail, colour }) {
  const what = element("span", "what", label, element("span", "aside", detail));
  const item = element("li", "", element("time", "", formatTime(time)), swatch(colour), what);
  item.title = `At ${time}: ${label}: ${detail}`;
  return item;
}
