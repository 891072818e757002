// Small SVG charts by quarter: lines, stacked bars and sparklines.

import { decimalsFor, figure, html, svg } from "./dom.js";
import { quarterName } from "./state.js";

const NOISE = 1e-8;
const MARGIN = { left: 38, right: 8, top: 6, bottom: 20 };
const DASHES = ["6 3", "2 2.5", "8 3 2 3"];

export const peakOf = (path) => path.reduce((peak, value) => (Math.abs(value) > Math.abs(peak) ? value : peak), 0);

export function lineStyle({ colour, pin }, cases) {
  const pins = [...new Set(cases.map((one) => one.pin).filter(Boolean))];
  return { stroke: colour, fill: "none", "stroke-width": pin ? 1.6 : 2, "stroke-dasharray": pin && DASHES[pins.indexOf(pin) % DASHES.length] };
}

// A round step that gives at most `most` intervals.
function step(span, most, steps) {
  const power = 10 ** Math.floor(Math.log10(span / most));
  return power * steps.find((one) => span / (one * power) <= most);
}

// The axes. Quarters run from `first` to `last`, each with half a quarter's room on either side.
function frame({ width, height, first, last, dated, values, label }) {
  let [low, high] = values.reduce(([a, b], value) => [Math.min(a, value), Math.max(b, value)], [0, 0]);
  if (high - low < NOISE) [low, high] = [-1, 1]; // rounding noise is not a response
  const tick = step(high - low, height > 200 ? 6 : 5, [1, 2, 5, 10]);
  [low, high] = [low - 0.05 * (high - low), high + 0.05 * (high - low)];
  const decimals = Math.max(0, -Math.floor(Math.log10(tick) + 1e-9));
  const left = MARGIN.left + 6 * Math.max(0, decimals - 2);
  const band = (width - left - MARGIN.right) / (last - first + 1);
  const x = (quarter) => left + (quarter - first + 0.5) * band;
  const y = (value) => MARGIN.top + ((high - value) / (high - low)) * (height - MARGIN.top - MARGIN.bottom);
  const marks = [];
  for (let n = Math.ceil(low / tick); n * tick <= high; n++) {
    marks.push(
      svg("line", { class: n ? "grid" : "zero", x1: left, x2: width - MARGIN.right, y1: y(n * tick), y2: y(n * tick) }),
      svg("text", { x: left - 6, y: y(n * tick) + 3.5, "text-anchor": "end" }, n ? figure(n * tick, decimals) : "0"));
  }
  const count = last - first + 1;
  const every = count <= 6 ? 1 + (count > 3) : 4 * Math.max(1, step(count / 4, Math.floor((width - left) / 40), [1, 2, 5, 10]));
  for (let quarter = Math.ceil(first / every) * every; quarter <= last; quarter += every) {
    const name = !dated ? `Q${quarter}` : every < 4 ? quarterName(quarter, true) : quarter / 4;
    marks.push(
      svg("line", { class: "zero", x1: x(quarter), x2: x(quarter), y1: height - MARGIN.bottom, y2: height - MARGIN.bottom + 3 }),
      svg("text", { x: Math.min(x(quarter), width - 14), y: height - 5, "text-anchor": "middle" }, name));
  }
  const image = svg("svg", { class: "chart", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label }, marks);
  const quarterAt = ({ clientX }) => {
    const box = image.getBoundingClientRect();
    return first + Math.max(0, Math.min(count - 1, Math.floor((((clientX - box.left) * width) / box.width - left) / band)));
  };
  const column = (quarter, name) =>
    svg("rect", { class: name, x: x(quarter) - band / 2, width: band, y: MARGIN.top, height: height - MARGIN.top - MARGIN.bottom });
  const line = (path, start, style) =>
    path.length > 1
      ? svg("polyline", { points: path.map((value, i) => `${x(start + i).toFixed(1)},${y(value).toFixed(1)}`).join(" "), ...style })
      : svg("circle", { cx: x(start), cy: y(path[0]), r: 2.5, ...style });
  return { image, x, y, band, quarterAt, column, line };
}

// A line for each case, over a readout of the first one's peak, or of the quarter pointed at.
export function lineChart(panel, cases, width, height) {
  const drawn = cases.map((one, i) => ({ ...one, path: panel.paths[i] })).filter(({ path }) => path);
  const [lead] = drawn;
  const values = drawn.flatMap(({ path }) => path);
  const first = Math.min(...drawn.map(({ start }) => start));
  const last = Math.max(...drawn.map(({ start, path }) => start + path.length - 1));
  const decimals = decimalsFor(Math.abs(peakOf(values)));
  const peak = peakOf(lead.path);
  const when = quarterName(lead.start + lead.path.findIndex((value) => Math.abs(value - peak) < NOISE), lead.dated);
  const whose = drawn.filter(({ pin }) => !pin).length > 1 ? ` (${lead.label})` : "";
  const usual = Math.abs(peak) < NOISE ? `No change${whose}` : `Peak ${figure(peak, decimals, true)} in ${when}${whose}`;
  const { image, x, quarterAt, column, line } = frame({ width, height, first, last, dated: lead.dated, values, label: `${panel.title}. ${usual}` });
  image.prepend(...panel.binding.flatMap((binds, i) => (binds ? [column(lead.start + i, "bound")] : [])));
  image.append(...drawn.map((one) => line(one.path, one.start, { class: "path", ...lineStyle(one, cases) })).reverse());
  const readout = html("p", { class: "readout" }, usual);
  const pointer = svg("line", { class: "pointer", y1: MARGIN.top, y2: height - MARGIN.bottom });
  image.addEventListener("pointermove", (event) => {
    const quarter = quarterAt(event);
    for (const end of ["x1", "x2"]) pointer.setAttribute(end, x(quarter));
    image.append(pointer);
    readout.replaceChildren(quarterName(quarter, lead.dated), ...drawn.map(({ path, start, colour }) => {
      const value = html("b", {}, figure(path[quarter - start], decimals, true));
      value.style.color = colour;
      return value;
    }));
  });
  image.addEventListener("pointerleave", () => {
    pointer.remove();
    readout.replaceChildren(usual);
  });
  return [image, readout, panel.binding.includes(true) && html("p", { class: "readout" }, `Shaded: at its bound${whose}`)];
}

export function barChart({ parts, total }, { start, dated }, width, height) {
  const [above, below] = [total.map(() => 0), total.map(() => 0)];
  const pieces = parts.flatMap((part) => part.path.map((value, i) => {
    const stack = value < 0 ? below : above;
    return { part, i, value, ends: [stack[i], (stack[i] += value)] };
  }));
  const label = "Contributions by quarter; the table has their yearly means";
  const { image, x, y, band, line } = frame({ width, height, first: start, last: start + total.length - 1, dated, values: [...above, ...below], label });
  for (const { part, i, value, ends } of pieces) {
    const [top, bottom] = ends.map(y).sort((a, b) => a - b);
    image.append(svg("rect", { x: x(start + i) - 0.42 * band, width: 0.84 * band, y: top, height: bottom - top, fill: part.colour },
      svg("title", {}, `${part.title}, ${quarterName(start + i, dated)}: ${figure(value, 3, true)}`)));
  }
  image.append(line(total, start, { class: "total" }));
  return image;
}

export function sparkline(path) {
  const peak = Math.max(Math.abs(peakOf(path)), NOISE * 100);
  const points = path.map((value, i) => `${((44 * i) / Math.max(1, path.length - 1)).toFixed(1)},${(11 - (10 * value) / peak).toFixed(1)}`);
  return svg("svg", { class: "spark", viewBox: "0 0 44 22", "aria-hidden": "true" },
    svg("line", { class: "grid", x1: 0, x2: 44, y1: 11, y2: 11 }), svg("polyline", { points: points.join(" ") }));
}

export const swatch = (style) =>
  svg("svg", { class: "swatch", viewBox: "0 0 20 10", "aria-hidden": "true" }, svg("line", { x1: 0, x2: 20, y1: 5, y2: 5, ...style }));
