// Light and dark, and the theme's colours for canvases.

import { byId, element, remembered } from "./dom.js";

const choice = remembered("localStorage", "tidelock theme");
const system = matchMedia("(prefers-color-scheme: dark)");
const resolved = new Map();

export const seriesColour = (index) => `--series-${(index % 8) + 1}`;

/** What a variable of theme.css comes to. */
export function colour(variable) {
  if (!resolved.has(variable)) {
    const probe = document.body.appendChild(element("span"));
    probe.style.color = `var(${variable})`;
    resolved.set(variable, getComputedStyle(probe).color);
    probe.remove();
  }
  return resolved.get(variable);
}

export function startTheme(onChange) {
  const root = document.documentElement.dataset;
  const systemTheme = () => (system.matches ? "dark" : "light");
  const apply = (theme) => {
    root.theme = theme ?? systemTheme();
    resolved.clear();
    onChange();
  };
  apply(choice.get());
  system.addEventListener("change", () => apply(choice.get()));
  byId("theme").addEventListener("click", () => {
    const theme = root.theme === "dark" ? "light" : "dark";
    choice.set(theme === systemTheme() ? null : theme);
    apply(theme);
  });
}
