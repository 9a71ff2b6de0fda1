// The model's own picture. The viewer has checked it, and sends it as a tree.

import { byId, say, setText } from "./dom.js";
import { formatNumber } from "./format.js";

const SVG = "http://www.w3.org/2000/svg";
const NUMBER = /-?(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?/g;

export class Picture {
  #run;
  /** Each has a `source`, and a function that shows its value. */
  #bindings = [];

  constructor(run) {
    this.#run = run;
    if (!run.about.picture) return;
    const svg = this.#build(run.about.picture);
    Object.assign(svg.style, { display: "block", width: "100%", height: "auto", maxHeight: "60vh" });
    // Its ids and the page's stay apart.
    byId("picture").attachShadow({ mode: "open" }).append(svg);
    byId("picture-card").hidden = false;
  }

  /** The series that it shows. */
  get series() {
    return this.#bindings.map(({ source }) => this.#find(source)).filter(Boolean);
  }

  draw(time) {
    const unknown = new Set();
    for (const { source, show } of this.#bindings) {
      const series = this.#find(source);
      const value = series ? series.valueAt(time) : this.#run.about.parameters[source.parameter];
      if (value === undefined) {
        unknown.add(source.parameter ? `$${source.parameter}` : `${source.name} of ${source.object}`);
      }
      show(value ?? null);
    }
    const isLate = unknown.size > 0 && this.#run.summary.time > 0;
    say(byId("picture-gaps"), isLate ? `The run has no ${[...unknown].join(", no ")}.` : null);
  }

  #find({ object, name }) {
    // The last, since a later object can take the name of one that was removed.
    return [...this.#run.series.values()].findLast((it) => it.object === object && it.name === name);
  }

  #build({ element, attributes, children }) {
    const node = document.createElementNS(SVG, element);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    for (const child of children) {
      if (child.bind) this.#bindings.push({ source: child.bind, show: setter(node, child) });
      else if (child.print) this.#bindings.push({ source: child.print, show: printer(node, child) });
      else node.append(child.element ? this.#build(child) : child);
    }
    return node;
  }
}

function printer(parent, { scale, decimals }) {
  const node = parent.appendChild(document.createTextNode(""));
  return (value) => {
    if (typeof value !== "number") return setText(node, String(value ?? "–"));
    const scaled = value * scale;
    setText(node, decimals === null ? formatNumber(scaled, 4) : scaled.toFixed(decimals));
  };
}

/** Without a value, the attribute is as the file has it. */
function setter(node, { attribute, from, to }) {
  const original = node.getAttribute(attribute);
  return (value) => {
    const number = Number(value ?? NaN);
    const text = Number.isNaN(number) ? original : interpolate(from, to, number);
    if (text === null) node.removeAttribute(attribute);
    else node.setAttribute(attribute, text);
  };
}

/** Blends the numbers in two texts that are otherwise alike. Other texts hold until the next. */
function interpolate(from, to, value) {
  const at = from.findLastIndex((stop) => stop <= value);
  if (at < 0 || at === from.length - 1) return to[Math.max(at, 0)];
  const [low, high] = [to[at], to[at + 1]];
  const isAlike = low.replace(NUMBER, "0") === high.replace(NUMBER, "0");
  if (!isAlike || /#|var\(/.test(low)) return low;
  const share = (value - from[at]) / (from[at + 1] - from[at]);
  const targets = high.match(NUMBER);
  return low.replace(NUMBER, (start) => Number(start) + share * (targets.shift() - start));
}
