// Keeps the page in step with the viewer.

import { ask, repeat } from "./api.js";
import { TimeAxis } from "./axis.js";
import { Charts } from "./charts.js";
import { Chooser } from "./chooser.js";
import { Controls } from "./controls.js";
import { byId, setText } from "./dom.js";
import { drawEvents } from "./events.js";
import { formatTime } from "./format.js";
import { Lanes } from "./lanes.js";
import { WorldMap } from "./map.js";
import { Picture } from "./picture.js";
import { Predicates } from "./predicates.js";
import { Run } from "./run.js";
import { drawStatus } from "./status.js";
import { startTheme } from "./theme.js";

/** Milliseconds between requests. */
const EVERY = { news: 100, status: 250, idle: 500 };

/** All that needs to know the federation. */
class Views {
  constructor(run) {
    const draw = () => this.draw();
    this.run = run;
    this.axis = new TimeAxis(run.summary.run, draw, () => this.drawInstant());
    this.chooser = new Chooser(run, draw);
    this.charts = new Charts(run, this.axis, this.chooser);
    this.lanes = new Lanes(run, this.axis);
    this.picture = new Picture(run);
    this.map = new WorldMap(run, this.chooser);
    this.predicates = new Predicates(run);
  }

  /** The series whose points are needed. */
  get wanted() {
    return [...this.chooser.listed().values(), this.picture.series].flat();
  }

  draw() {
    for (const view of [this.chooser, this.lanes, this.charts, this.predicates]) view.draw();
    drawEvents(this.run);
    this.drawInstant();
  }

  /** Shows the time under the pointer, or else the present. */
  drawInstant() {
    const time = this.axis.cursor ?? this.axis.now;
    this.axis.draw();
    this.lanes.showCursor();
    this.charts.showValues(time);
    this.picture.draw(time);
    this.map.draw(this.axis.cursor);
    setText(byId("picture-time"), `t = ${formatTime(time)}`);
    setText(byId("zoom-hint"), this.axis.cursor === null ? "Drag to zoom" : `t = ${formatTime(time)}`);
  }
}

const run = new Run();
const controls = new Controls(showStatus);
let [views, status, isOnline, drawn, now] = [null, null, true, null, 0];

function showStatus(latest) {
  status = latest;
  refresh();
}

function refresh() {
  // Time moves on while values stay the same, and then only the status tells.
  now = Math.max(now, run.summary.time, Number.isFinite(status?.time) ? status.time : 0);
  controls.draw(run, status, now, isOnline);
  drawStatus(status, run.summary.has_ended);
  if (!run.about) return;
  views ??= new Views(run);
  views.axis.now = now;
  const revision = [now, run.revision, run.summary.has_ended, run.summary.about_version].join();
  if (revision !== drawn) views.draw();
  drawn = revision;
}

startTheme(() => views?.draw());
new ResizeObserver(() => requestAnimationFrame(() => views?.draw())).observe(byId("plots-card"));

repeat(async () => {
  try {
    if (!(await run.update(views?.wanted ?? []))) location.reload();
    isOnline = true;
  } catch {
    isOnline = false;
  }
  const [start, before] = [performance.now(), drawn];
  refresh();
  if (!isOnline || (run.summary.has_ended && drawn === before)) return EVERY.idle;
  // A slow machine spends at most a third of its time on drawing.
  return Math.max(EVERY.news, 2 * (performance.now() - start));
});

repeat(async () => {
  if (run.about?.is_live) showStatus(await ask("status").catch(() => status));
  return run.summary.has_ended ? EVERY.idle : EVERY.status;
});
