// The page's copy of the run. It holds no more than the viewer does, and only the series in use.

import { ask } from "./api.js";

/** The number of items whose time is at most `time`, in a list sorted by time. */
export function countUpTo(items, time, timeOf) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A list that the viewer sends piece by piece, and anew after thinning it. */
class Growing {
  items = [];
  generation = 0;

  get cursor() {
    return { generation: this.generation, length: this.items.length };
  }

  extend({ generation, start, items }) {
    this.generation = generation;
    this.items.length = start;
    for (const item of items) this.items.push(item);
  }
}

class Series extends Growing {
  /** Between points it is interpolated. The last one holds until the object is removed. */
  valueAt(time) {
    const after = countUpTo(this.items, time, (point) => point[0]);
    if (after === 0 || time > (this.until ?? Infinity)) return null;
    const [[from, value], next] = [this.items[after - 1], this.items[after]];
    return next ? value + ((next[1] - value) * (time - from)) / (next[0] - from) : value;
  }
}

export class Run {
  /** What does not change. Null until the viewer has joined. */
  about = null;
  summary = { run: "", about_version: 0, time: 0, notes: [] };
  series = new Map();
  lanes = new Map();
  map = null;
  #headingsVersion = 0;

  /** Fetches what is new of the `wanted` series and of all else. False if it is another run. */
  async update(wanted) {
    const cursors = (lists) => Object.fromEntries([...lists].map((it) => [it.id, it.cursor]));
    const { headings, headings_version, series, lanes, map, ...summary } = await ask({
      news: {
        headings_version: this.#headingsVersion,
        map_version: this.map?.version ?? 0,
        series: cursors(wanted),
        lanes: cursors(this.lanes.values()),
      },
    });
    if (this.summary.run && summary.run !== this.summary.run) return false;
    if (summary.about_version !== this.summary.about_version) this.about = await ask("about");
    this.summary = summary;
    this.#headingsVersion = headings_version;
    if (headings) this.series = merge(this.series, headings, Series);
    for (const [id, tail] of Object.entries(series)) this.series.get(Number(id))?.extend(tail);
    this.lanes = merge(this.lanes, lanes, Growing);
    for (const lane of this.lanes.values()) lane.extend(lane.marks);
    this.map = map ?? this.map;
    return true;
  }

  /** Changes whenever there is something new to plot. */
  get revision() {
    const sizes = [...this.series.values()].map((it) => [it.generation, it.items.length]);
    const counts = [...this.lanes.values()].map((it) => [it.id, it.count, it.gap]);
    return [this.summary.time, this.#headingsVersion, this.map?.version, sizes, counts].join();
  }
}

/** The lists that `headings` name, with the items of those that were known before. */
function merge(known, headings, List) {
  return new Map(headings.map((it) => [it.id, Object.assign(known.get(it.id) ?? new List(), it)]));
}
