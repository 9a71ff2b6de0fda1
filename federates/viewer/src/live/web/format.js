// Numbers as text.

export function formatNumber(value, digits = 5) {
  if (value === null || value === undefined) return "–";
  // The status spells infinity out, since JSON has none.
  const number = Number(value);
  if (!Number.isFinite(number)) return number > 0 ? "∞" : "–";
  const size = Math.abs(number);
  if (size >= 10 ** digits && size < 1e9) return number.toFixed(0);
  const rounded = Number(number.toPrecision(digits));
  return size !== 0 && (size < 1e-3 || size >= 1e9) ? rounded.toExponential() : String(rounded);
}

export const formatTime = (time) => formatNumber(time, 7);

/** Short enough for an axis. */
export function formatTick(value) {
  const size = Math.abs(value);
  if (size >= 1e6 && size < 1e9) return `${formatNumber(value / 1e6)}M`;
  if (size >= 1e4 && size < 1e6) return `${formatNumber(value / 1e3, 6)}k`;
  return formatNumber(value, 6);
}

export function plural(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
