// The header: where the run stands, and the controls that steer it.

import { ask, explain } from "./api.js";
import { byId, element, onSubmit, rebuild, say, setText } from "./dom.js";
import { formatNumber, formatTime } from "./format.js";

/** After this many seconds with no time granted, the run counts as stalled. */
const STALL = 3;

export class Controls {
  #isPaused = false;
  #pace = null;

  /** `onStatus` gets the status that follows each command. */
  constructor(onStatus) {
    const send = async (command) => {
      const refusal = await ask(command).then(onStatus, explain);
      say(byId("control-error"), refusal);
    };
    byId("play").addEventListener("click", () => send(this.#isPaused ? "resume" : "pause"));
    byId("step").addEventListener("click", () => send("step"));
    onSubmit(byId("until"), ({ time }) => send({ run_until: time.valueAsNumber }));
    onSubmit(byId("pace"), ({ pace }) => send({ pace: Number(pace.value) }));
  }

  draw({ about, summary }, status, now, isOnline) {
    const state = isOnline ? stateOf(about, summary, status) : "Offline";
    setText(byId("state"), state);
    byId("state").dataset.state = state;
    const offline = isOnline ? null : "The viewer does not answer. This is what it last sent.";
    say(byId("failure"), summary.failure ?? status?.failure);
    say(byId("notes"), [...summary.notes, offline].filter(Boolean).join("\n"));
    if (!about) return;

    document.title = `${about.federation} · Tidelock`;
    setText(byId("federation"), about.federation);
    setText(byId("time"), formatTime(now));
    const { end } = about.parameters;
    const hasEnd = typeof end === "number" && end > 0;
    say(byId("end"), hasEnd ? `of ${formatTime(end)}` : null);
    Object.assign(byId("progress"), { hidden: !hasEnd, value: hasEnd ? now / end : 0 });
    rebuild(byId("parameters"), [...Object.entries(about.parameters), ["seed", about.seed]], (all) =>
      all.map(([name, value]) => {
        const text = typeof value === "number" ? formatNumber(value, 7) : String(value);
        return element("span", "", `${name} `, element("b", "", text));
      }),
    );

    byId("controls").hidden = !status || summary.has_ended || !isOnline;
    if (!status) return;
    this.#isPaused = isPaused(status);
    setText(byId("play"), this.#isPaused ? "Resume" : "Pause");
    if (status.pace !== this.#pace) byId("pace").elements.pace.value = status.pace || "";
    this.#pace = status.pace;
  }
}

/** Also while a federate still computes its way to the pause. */
function isPaused({ paused, pause_at, federates }) {
  const isThere = ({ time, lookahead }) => lookahead !== null && time >= pause_at;
  return paused || (pause_at !== null && federates.some(isThere));
}

function stateOf(about, summary, status) {
  if (summary.failure || status?.failure) return "Failed";
  if (!about) return "Joining";
  if (!about.is_live) return summary.has_ended ? "Replay" : "Reading";
  if (summary.has_ended) return "Finished";
  if (!status || status.time === null) return "Waiting";
  if (status.paused) return "Paused";
  if (status.standstill) return "Looping";
  return status.stalled_seconds > STALL ? "Stalled" : "Running";
}
