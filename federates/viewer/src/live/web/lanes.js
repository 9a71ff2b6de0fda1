// Marks on the time axis: a lane for each predicate and each class of interaction.

import { LEFT, RIGHT } from "./axis.js";
import { byId, element, freshCanvas, rebuild, setText } from "./dom.js";
import { formatTick, formatTime } from "./format.js";
import { colour } from "./theme.js";

const COLOURS = {
  picture: "--alert",
  typed: "--series-4",
  overheard: "--series-3",
  interaction: "--muted",
};
/** How near the pointer a mark must be to be described, as a share of the axis. */
const NEAR = 0.015;

export const laneColour = (lane) => COLOURS[lane.kind];

export function describeMark({ count, detail }) {
  return count > 1 ? `${detail}, and ${count - 1} more` : detail;
}

export class Lanes {
  #run;
  #axis;

  constructor(run, axis) {
    [this.#run, this.#axis] = [run, axis];
  }

  draw() {
    rebuild(byId("lanes"), [...this.#run.lanes.keys()], (ids) =>
      ids.map((id) => this.#row(this.#run.lanes.get(id))),
    );
    this.#each((lane, row) => {
      setText(row.querySelector(".count"), formatTick(lane.count));
      this.#drawMarks(lane, row.querySelector("canvas"));
    });
  }

  /** Describes the marks under the pointer. */
  showCursor() {
    const { cursor, range } = this.#axis;
    this.#each((lane, row) => {
      let [nearest, distance] = [null, NEAR * (range[1] - range[0])];
      for (const mark of cursor === null ? [] : lane.items) {
        const away = Math.abs(mark.time - cursor);
        if (away <= distance) [nearest, distance] = [mark, away];
      }
      const source = lane.kind === "overheard" ? `watched by ${lane.source}` : lane.source;
      const text = nearest ? `at ${formatTime(nearest.time)}: ${describeMark(nearest)}` : source;
      setText(row.querySelector(".aside"), text);
    });
  }

  #each(visit) {
    [...this.#run.lanes.values()].forEach((lane, at) => visit(lane, byId("lanes").children[at]));
  }

  #row(lane) {
    const label = element("span", "label", lane.label);
    const caption = element("div", "caption", label, element("span", "aside"));
    const plot = this.#axis.plot(element("span", "count"), element("canvas"));
    const row = element("div", "lane", caption, plot);
    row.dataset.kind = lane.kind;
    return row;
  }

  #drawMarks(lane, canvas) {
    const { context, width, height } = freshCanvas(canvas);
    const [[from, to], length, middle] = [this.#axis.range, width - LEFT - RIGHT, height / 2];
    context.fillStyle = colour("--line");
    context.fillRect(LEFT, middle - 0.5, length, 1);
    context.fillStyle = colour(laneColour(lane));
    for (const { time } of lane.items) {
      if (time < from || time > to) continue;
      const x = LEFT + (length * (time - from)) / (to - from);
      context.beginPath();
      if (lane.kind === "interaction") context.rect(x - 1, 2, 2, height - 4);
      else context.arc(x, middle, 4, 0, 2 * Math.PI);
      context.fill();
    }
  }
}
