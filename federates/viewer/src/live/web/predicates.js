// Predicates that the reader types.

import { ask, explain } from "./api.js";
import { byId, element, onSubmit, rebuild, setText, swatch } from "./dom.js";
import { formatTime, plural } from "./format.js";
import { laneColour } from "./lanes.js";

export class Predicates {
  #run;
  #form = byId("watch");

  constructor(run) {
    this.#run = run;
    this.#form.elements.class.addEventListener("change", () => this.#suggest());
    onSubmit(this.#form, async (fields) => {
      const watch = { class: fields.class.value, predicate: fields.predicate.value };
      if (await send({ watch })) fields.predicate.value = "";
    });
  }

  draw() {
    const { about, summary, lanes } = this.#run;
    byId("predicates-card").hidden = !about.is_live || summary.has_ended || !about.classes.length;
    const names = about.classes.map((it) => it.name);
    rebuild(this.#form.elements.class, names, () => names.map((name) => new Option(name, name)));
    this.#suggest();
    const typed = [...lanes.values()].filter((lane) => lane.kind === "typed");
    rebuild(byId("watches"), typed.map((lane) => lane.id), () => typed.map(row));
    byId("watches").querySelectorAll(".aside").forEach((node, at) => setText(node, tally(typed[at])));
  }

  #suggest() {
    const { class: select, predicate } = this.#form.elements;
    const numbers = this.#run.about.classes[select.selectedIndex]?.numbers ?? [];
    predicate.placeholder = `${numbers[0]} > 0.5`;
    predicate.title = `It can read ${numbers.join(", ")}`;
  }
}

function row(lane) {
  const remove = element("button", "small", "Remove");
  remove.addEventListener("click", () => send({ unwatch: lane.id }));
  const label = element("div", "", element("code", "", lane.label), element("span", "aside"));
  return element("li", "", swatch(laneColour(lane)), label, remove);
}

function tally({ gap, count, items }) {
  const times = count > 1 ? `${plural(count, "time")}, last ` : "";
  const fired = count > 0 && `fired ${times}at ${formatTime(items.at(-1).time)}`;
  return [fired, gap].filter(Boolean).join("; ") || "not fired yet";
}

/** Shows a refusal, whose later lines are the predicate and a caret, and so must not wrap. */
async function send(request) {
  const refusal = await ask(request).then(() => null, explain);
  const [sentence, ...excerpt] = (refusal ?? "").split("\n");
  byId("watch-error").replaceChildren(sentence, element("span", "", excerpt.join("\n")));
  byId("watch-error").hidden = refusal === null;
  return refusal === null;
}
