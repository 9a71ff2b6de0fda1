// Objects with positions, on a canvas. A dot is [serial number, x, y, group].

import { ask } from "./api.js";
import { byId, element, freshCanvas, rebuild, setText, swatch } from "./dom.js";
import { formatTick, formatTime } from "./format.js";
import { colour, seriesColour } from "./theme.js";

const MARGIN = { left: 40, bottom: 20, top: 6, right: 10 };
/** Dots glide to each new frame for this many milliseconds, which is about the time to the next. */
const GLIDE = 130;
/** A dot that moves by more than this share of the map has jumped, perhaps across an edge. */
const JUMP = 0.2;
/** How near a click must be to a dot, in pixels. */
const NEAR = 14;

export class WorldMap {
  #run;
  #canvas = byId("map");
  #frame = null;
  /** By serial number, the dots of the frame before. */
  #before = new Map();
  #arrivedAt = 0;
  #animation = 0;
  #project = null;
  /** The past time to show, or null for the present. */
  #time = null;
  #isFetching = false;

  constructor(run, chooser) {
    this.#run = run;
    this.#canvas.addEventListener("click", (event) => {
      const dot = this.#dotNear(event.offsetX, event.offsetY);
      if (dot) chooser.follow({ chart_dot: dot[0] });
    });
  }

  draw(time) {
    if (!this.#run.map?.key.extent) return;
    byId("map-card").hidden = false;
    const wasPresent = this.#time === null;
    this.#time = time;
    if (time === null) this.#show(this.#run.map.frame, wasPresent);
    else this.#fetchPast();
  }

  async #fetchPast() {
    if (this.#isFetching) return;
    this.#isFetching = true;
    for (let fetched; this.#time !== null && this.#time !== fetched; ) {
      fetched = this.#time;
      const frame = await ask({ map_at: fetched }).catch(() => null);
      if (frame && this.#time !== null) this.#show(frame, false);
    }
    this.#isFetching = false;
  }

  #show(frame, glides) {
    if (frame !== this.#frame) {
      const before = glides && this.#frame ? this.#frame.dots : [];
      this.#before = new Map(before.map((dot) => [dot[0], dot]));
      [this.#frame, this.#arrivedAt] = [frame, performance.now()];
    }
    setText(byId("map-time"), `t = ${formatTime(frame.time)}`);
    const { groups } = this.#run.map.key;
    const counts = groups.map(() => 0);
    for (const dot of frame.dots) counts[dot[3]] += 1;
    rebuild(byId("map-legend"), counts, () =>
      groups.map((names, group) => {
        const count = element("b", "", counts[group].toLocaleString("en"));
        return element("span", "", swatch(seriesColour(group)), names.filter(Boolean).join(" · "), count);
      }),
    );
    this.#paint();
  }

  #paint() {
    cancelAnimationFrame(this.#animation);
    const { context, width, height } = freshCanvas(this.#canvas);
    const { extent, groups, unit } = this.#run.map.key;
    const view = fit(extent, width, height);
    this.#project = view.project;
    drawGrid(context, view, unit);

    const { dots } = this.#frame;
    const left = this.#before.size ? Math.max(0, 1 - (performance.now() - this.#arrivedAt) / GLIDE) : 0;
    const radius = Math.min(5, Math.max(1, width / Math.sqrt(dots.length) / 4));
    const colours = groups.map((_, group) => colour(seriesColour(group)));
    for (const [serial, x, y, group] of dots) {
      const [, fromX = x, fromY = y] = (left && this.#before.get(serial)) || [];
      const back = Math.hypot(fromX - x, fromY - y) < JUMP * view.span ? left : 0;
      const [u, v] = view.project(x + back * (fromX - x), y + back * (fromY - y));
      context.fillStyle = colours[group];
      if (radius < 2) {
        // Much faster than a circle, and at this size it looks the same.
        context.fillRect(u - radius, v - radius, 2 * radius, 2 * radius);
      } else {
        context.beginPath();
        context.arc(u, v, radius, 0, 2 * Math.PI);
        context.fill();
      }
    }
    if (left > 0) this.#animation = requestAnimationFrame(() => this.#paint());
  }

  #dotNear(u, v) {
    let [nearest, distance] = [null, NEAR];
    for (const dot of this.#frame?.dots ?? []) {
      const at = this.#project(dot[1], dot[2]);
      const away = Math.hypot(at[0] - u, at[1] - v);
      if (away < distance) [nearest, distance] = [dot, away];
    }
    return nearest;
  }
}

/** Centres an extent on the canvas, with one scale for both axes and y upwards. */
function fit([[x0, x1], [y0, y1]], width, height) {
  const box = { ...MARGIN, right: width - MARGIN.right, bottom: height - MARGIN.bottom };
  const [across, down] = [box.right - box.left, box.bottom - box.top];
  const perPixel = 1.06 * Math.max((x1 - x0) / across, (y1 - y0) / down) || 2 / across;
  const west = (x0 + x1 - across * perPixel) / 2;
  const south = (y0 + y1 - down * perPixel) / 2;
  return {
    box,
    span: across * perPixel,
    x: [west, west + across * perPixel],
    y: [south, south + down * perPixel],
    project: (x, y) => [box.left + (x - west) / perPixel, box.bottom - (y - south) / perPixel],
  };
}

function drawGrid(context, { box, span, x, y, project }, unit) {
  const decade = 10 ** Math.floor(Math.log10(span / 7));
  const step = decade * [1, 2, 5, 10].find((factor) => decade * factor >= span / 7);
  const ticks = ([from, to]) => {
    const first = Math.ceil(from / step);
    const length = Math.min(50, Math.floor(to / step) - first + 1);
    return Array.from({ length }, (_, index) => (first + index) * step);
  };
  const line = (...rectangle) => {
    context.fillStyle = colour("--line");
    context.fillRect(...rectangle.map(Math.round));
    context.fillStyle = colour("--muted");
  };
  context.font = `11px ${getComputedStyle(document.body).fontFamily}`;
  context.textBaseline = "middle";
  context.textAlign = "center";
  for (const tick of ticks(x)) {
    const [u] = project(tick, 0);
    line(u, box.top, 1, box.bottom - box.top);
    context.fillText(formatTick(tick), u, box.bottom + 12);
  }
  context.textAlign = "right";
  for (const tick of ticks(y)) {
    const [, v] = project(0, tick);
    line(box.left, v, box.right - box.left, 1);
    context.fillText(formatTick(tick), box.left - 6, v);
  }
  context.fillText(unit, box.left - 6, box.bottom + 12);
}
