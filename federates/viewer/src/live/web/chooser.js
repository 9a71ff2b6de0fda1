// Which series are charted: a few of each unit at first, and then whatever the reader picks.

import { ask, explain } from "./api.js";
import { byId, element, onSubmit, rebuild, remembered, say } from "./dom.js";

const MOST_CHARTS = 6;
const MOST_IN_A_CHART = 8;

export class Chooser {
  #run;
  #onChange;
  #memory;
  /** By series id, whether the reader wants it. */
  #picks;
  /** The names of the objects that the reader asked for. */
  #objects;

  constructor(run, onChange) {
    [this.#run, this.#onChange] = [run, onChange];
    this.#memory = remembered("sessionStorage", `tidelock series ${run.summary.run}`);
    [this.#picks, this.#objects] = this.#memory.get() ?? [{}, []];
    onSubmit(byId("follow"), ({ object }) => this.follow({ chart_object: object.value }));
    document.addEventListener("pointerdown", (event) => {
      if (!byId("chooser").contains(event.target)) byId("chooser").open = false;
    });
  }

  /** By unit, the series in each chart's legend. One that was switched off keeps its place. */
  listed() {
    const units = new Map();
    for (const series of this.#run.series.values()) {
      const peers = units.get(series.unit);
      const hasRoom = peers ? peers.length < MOST_IN_A_CHART : units.size < MOST_CHARTS;
      const isWanted = this.#picks[series.id] || this.#objects.includes(series.object);
      if (isWanted || (hasRoom && !series.is_aside)) {
        units.set(series.unit, [...(peers ?? []), series]);
      }
    }
    return units;
  }

  isOn(series) {
    return this.#picks[series.id] !== false;
  }

  pick(series, isOn) {
    this.#picks[series.id] = isOn;
    this.#save();
  }

  /** Has the viewer keep the series of one more object, and charts them. */
  async follow(request) {
    try {
      this.#objects = [...this.#objects, await ask(request)].slice(-MOST_IN_A_CHART);
      say(byId("follow-error"), null);
      this.#save();
    } catch (error) {
      say(byId("follow-error"), explain(error));
      byId("chooser").open = true;
    }
  }

  draw() {
    const all = [...this.#run.series.values()];
    const heading = (series) => (series.object ? series.object : "Number of objects");
    rebuild(byId("choices"), [...this.#run.series.keys()], () =>
      [...Map.groupBy(all, heading)].flatMap(([title, group]) => [
        element("h3", "", title),
        ...group.map((series) => this.#choice(series)),
      ]),
    );
    const shown = [...this.listed().values()].flat().filter((series) => this.isOn(series));
    const ids = new Set(shown.map((series) => String(series.id)));
    for (const box of byId("choices").querySelectorAll("input")) box.checked = ids.has(box.value);
  }

  #choice(series) {
    const box = Object.assign(element("input"), { type: "checkbox", value: series.id });
    box.addEventListener("change", () => this.pick(series, box.checked));
    return element("label", "", box, series.name, element("span", "aside", series.unit));
  }

  #save() {
    this.#memory.set([this.#picks, this.#objects]);
    this.#onChange();
  }
}
