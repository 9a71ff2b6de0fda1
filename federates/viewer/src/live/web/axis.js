// The time axis that all lanes and charts share: its zoom, and the time under the pointer.

import { byId, element, remembered } from "./dom.js";

/** The margins of a plot, in pixels. */
export const LEFT = 50;
export const RIGHT = 8;
/** A shorter drag is a click. */
const LEAST_DRAG = 8;

const clamp = (share) => Math.min(1, Math.max(0, share));

export class TimeAxis {
  now = 0;
  /** Where the pointer is, from 0 to 1, or null. */
  #pointer = null;
  #dragStart = null;
  #zoom = null;
  #memory;
  #onZoom;
  #onPoint;

  constructor(run, onZoom, onPoint) {
    this.#memory = remembered("sessionStorage", `tidelock zoom ${run}`);
    this.#zoom = this.#memory.get();
    [this.#onZoom, this.#onPoint] = [onZoom, onPoint];
    byId("unzoom").addEventListener("click", () => this.#setZoom(null));
  }

  get range() {
    return this.#zoom ?? [0, this.now || 1];
  }

  /** The time under the pointer, or null. */
  get cursor() {
    return this.#pointer === null ? null : Math.min(this.now, this.#timeAt(this.#pointer));
  }

  /** A box for something that is drawn along this axis. */
  plot(...children) {
    const overlay = element("div", "overlay", element("div", "selection"), element("div", "cursor"));
    const plot = element("div", "plot", ...children, overlay);
    const share = (event) => {
      const { left, width } = overlay.getBoundingClientRect();
      return clamp((event.clientX - left) / width);
    };
    const point = (at) => {
      this.#pointer = at;
      this.#onPoint();
    };
    plot.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      plot.setPointerCapture(event.pointerId);
      this.#dragStart = share(event);
      point(share(event));
    });
    plot.addEventListener("pointermove", (event) => point(share(event)));
    plot.addEventListener("pointerup", (event) => {
      const ends = [this.#dragStart ?? share(event), share(event)].sort((a, b) => a - b);
      const [from, to] = ends.map((end) => this.#timeAt(end));
      this.#dragStart = null;
      const isDrag = (ends[1] - ends[0]) * overlay.clientWidth >= LEAST_DRAG;
      // Any closer, and ticks would fall between the numbers that a double can hold.
      if (isDrag && to - from > to * 1e-9) this.#setZoom([from, to]);
    });
    plot.addEventListener("pointerleave", () => {
      this.#dragStart = null;
      point(null);
    });
    plot.addEventListener("dblclick", () => this.#setZoom(null));
    return plot;
  }

  draw() {
    byId("unzoom").hidden = !this.#zoom;
    byId("zoom-hint").hidden = Boolean(this.#zoom);
    const pointer = this.#pointer ?? 0;
    const start = this.#dragStart ?? pointer;
    for (const overlay of document.querySelectorAll(".overlay")) {
      const [selection, cursor] = overlay.children;
      cursor.hidden = this.#pointer === null;
      cursor.style.left = `${100 * pointer}%`;
      selection.style.left = `${100 * Math.min(start, pointer)}%`;
      selection.style.width = `${100 * Math.abs(pointer - start)}%`;
    }
  }

  #timeAt(share) {
    const [from, to] = this.range;
    return from + share * (to - from);
  }

  #setZoom(zoom) {
    this.#zoom = zoom;
    this.#memory.set(zoom);
    this.#onZoom();
  }
}
