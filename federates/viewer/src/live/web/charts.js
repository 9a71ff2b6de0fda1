// A chart for each unit. dygraphs draws the lines. It writes labels as HTML, so it gets no names.

import { LEFT, RIGHT } from "./axis.js";
import { byId, element, rebuild, setText, swatch } from "./dom.js";
import { formatNumber, formatTick } from "./format.js";
import { laneColour } from "./lanes.js";
import { countUpTo } from "./run.js";
import { colour, seriesColour } from "./theme.js";

/** More marks than this in view would hide the curves. Their lane still shows them. */
const MOST_RULES = 60;

// Its own legend would need inline styles, which the page forbids.
Dygraph.PLUGINS = [Dygraph.Plugins.Axes, Dygraph.Plugins.Grid];

export class Charts {
  #byUnit = new Map();
  #parts;

  constructor(run, axis, chooser) {
    this.#parts = { run, axis, chooser };
  }

  draw() {
    const listed = this.#parts.chooser.listed();
    for (const [unit, chart] of this.#byUnit) {
      if (listed.has(unit)) continue;
      chart.remove();
      this.#byUnit.delete(unit);
    }
    for (const [unit, series] of listed) {
      if (!this.#byUnit.has(unit)) this.#byUnit.set(unit, new Chart(unit, this.#parts));
      this.#byUnit.get(unit).draw(series);
    }
  }

  /** Puts the values at a time in the legends. */
  showValues(time) {
    for (const chart of this.#byUnit.values()) chart.showValues(time);
  }
}

class Chart {
  #legend = element("div", "legend");
  #host = element("div", "graph");
  #series = [];
  #graph;
  #node;
  #unit;
  #parts;

  constructor(unit, parts) {
    [this.#unit, this.#parts] = [unit, parts];
    this.#node = element("div", "chart", this.#legend, parts.axis.plot(this.#host));
    byId("charts").append(this.#node);
    this.#graph = new Dygraph(this.#host, [[0, null]], {
      labels: ["time", "0"],
      interactionModel: {},
      highlightCircleSize: 0,
      connectSeparatedPoints: true,
      strokeWidth: 1.7,
      gridLineWidth: 0.6,
      axisTickSize: 3,
      rightGap: RIGHT,
      yRangePad: 6,
      axes: {
        x: { axisLabelFormatter: (time) => formatNumber(time, 12), pixelsPerLabel: 56 },
        y: { axisLabelFormatter: formatTick, pixelsPerLabel: 22, axisLabelWidth: LEFT - 6 },
      },
      underlayCallback: (context, area, graph) => this.#drawRules(context, area, graph),
    });
  }

  remove() {
    this.#graph.destroy();
    this.#node.remove();
  }

  draw(listed) {
    const { axis, chooser } = this.#parts;
    this.#series = listed;
    rebuild(this.#legend, listed.map((it) => [it.id, chooser.isOn(it)]), () => [
      element("span", "unit", this.#unit),
      ...listed.map((series, index) => this.#key(series, index)),
    ]);
    const lines = listed.map((it) => (chooser.isOn(it) ? visiblePoints(it, axis) : []));
    this.#graph.resize();
    this.#graph.updateOptions({
      file: rows(lines),
      labels: ["time", ...listed.keys()].map(String),
      colors: listed.map((_, index) => colour(seriesColour(index))),
      dateWindow: axis.range,
      gridLineColor: colour("--line"),
      axisLineColor: colour("--line"),
    });
  }

  showValues(time) {
    this.#legend.querySelectorAll("b").forEach((value, index) => {
      setText(value, formatNumber(this.#series[index].valueAt(time), 4));
    });
  }

  #key(series, index) {
    const { run, chooser } = this.#parts;
    const isAlone = [...run.series.values()].every((it) => [series.object, ""].includes(it.object));
    const name = isAlone ? series.name : `${series.object} ${series.name}`;
    const key = element("button", "", swatch(seriesColour(index)), name, element("b"));
    key.setAttribute("aria-pressed", chooser.isOn(series));
    key.addEventListener("click", () => chooser.pick(series, !chooser.isOn(series)));
    return key;
  }

  /** The crossings that the picture or the reader asked for run through every chart. */
  #drawRules(context, area, graph) {
    const [from, to] = this.#parts.axis.range;
    context.save();
    context.setLineDash([3, 3]);
    context.globalAlpha = 0.7;
    for (const lane of this.#parts.run.lanes.values()) {
      if (lane.kind !== "picture" && lane.kind !== "typed") continue;
      const marks = lane.items.filter(({ time }) => time >= from && time <= to);
      if (marks.length > MOST_RULES) continue;
      context.strokeStyle = colour(laneColour(lane));
      context.beginPath();
      for (const { time } of marks) {
        const x = Math.round(graph.toDomXCoord(time)) + 0.5;
        context.moveTo(x, area.y);
        context.lineTo(x, area.y + area.h);
      }
      context.stroke();
    }
    context.restore();
  }
}

/** The points in view, cut off at both edges. The last value holds up to the present. */
function visiblePoints(series, axis) {
  const [from, end] = axis.range;
  const to = Math.min(end, series.until ?? axis.now);
  const [first, last] = [from, to].map((it) => countUpTo(series.items, it, (point) => point[0]));
  const edge = (time) => [time, series.valueAt(time)];
  return from > to ? [] : [edge(from), ...series.items.slice(first, last), edge(to)];
}

/** Merges lines into rows of a time and a value for each. A jump takes two rows of one time. */
function rows(lines) {
  const next = lines.map(() => 0);
  const merged = [];
  for (;;) {
    const time = Math.min(...lines.map((line, index) => line[next[index]]?.[0] ?? Infinity));
    if (time === Infinity) return merged.length ? merged : [[0, ...lines.map(() => null)]];
    const take = (line, index) => (line[next[index]]?.[0] === time ? line[next[index]++][1] : null);
    merged.push([time, ...lines.map(take)]);
  }
}
