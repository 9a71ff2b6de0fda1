// The federates, and who waits for whom.

import { byId, element, rebuild, setText } from "./dom.js";
import { formatNumber, formatTime, plural } from "./format.js";

const MOST_ROWS = 200;
const MOST_EXPLANATIONS = 5;
const MOST_WATCHES = 6;
/** Waits shorter than this many seconds are the ordinary course of a run. */
const NOTABLE = 1;

const REQUESTS = {
  time_advance: "advance to",
  time_advance_available: "advance to",
  next_event: "next event by",
  next_event_available: "next event by",
  flush_queue: "flush to",
  settle: "settle at",
};

const COLUMNS = {
  Federate: (it) => it.name,
  Time: (it) => formatTime(it.time),
  Request: ({ request }) =>
    request ? `${REQUESTS[request.kind] ?? request.kind} ${formatTime(request.time)}` : "–",
  Lookahead: (it) => (it.lookahead === null ? "observer" : formatTime(it.lookahead)),
  Queue: (it) => it.queued_messages.toLocaleString("en"),
  State: (it) => it.explanation.slice(it.name.length).trim(),
  Predicates: describeWatches,
};

export function drawStatus(status, hasEnded) {
  byId("status-card").hidden = !status;
  if (!status) return;
  const totals = [plural(status.messages_sent, "message"), plural(status.grants, "grant")];
  setText(byId("totals"), [...totals, `digest ${status.digest}`].join(" · "));
  const isStuck = status.stalled_seconds >= NOTABLE || status.standstill !== null;
  const isNotable = !hasEnded && (isStuck || status.time === null);
  const explanations = isNotable ? status.explanations.slice(0, MOST_EXPLANATIONS) : [];
  rebuild(byId("explanations"), explanations, (all) => all.map((it) => element("li", "", it)));

  byId("federates").parentElement.hidden = hasEnded;
  const headings = Object.keys(COLUMNS);
  rebuild(byId("status-headings"), headings, () => headings.map((it) => element("th", "", it)));
  const federates = status.federates.slice(0, MOST_ROWS);
  rebuild(byId("federates"), federates.length, () => federates.map(() => row(headings)));
  federates.forEach((federate, at) => {
    for (const cell of byId("federates").rows[at].cells) {
      setText(cell, COLUMNS[cell.dataset.heading](federate));
    }
  });
}

function row(headings) {
  const node = element("tr");
  for (const heading of headings) node.insertCell().dataset.heading = heading;
  return node;
}

function describeWatches({ watches, watch_count }) {
  const lines = watches.slice(0, MOST_WATCHES).map((watch) => {
    const subject = watch.object_name ?? watch.object_class;
    if (watch.trajectory !== null) return `${subject} along ${watch.trajectory.join(", ")}`;
    if (watch.predicate === null) return `${subject} every ${formatTime(watch.period)}`;
    const values = Object.entries(watch.parameters).map(([name, it]) => `$${name} = ${formatNumber(it)}`);
    return [watch.predicate, ...values].join(", ");
  });
  if (watch_count > lines.length) lines.push(`and ${watch_count - lines.length} more`);
  return lines.join("\n") || "–";
}
