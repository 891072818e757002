// One variable: its response, what contributes to it, its equation, and its place in the graph.

import { ask } from "./api.js";
import { barChart, lineChart, peakOf, sparkline, swatch } from "./charts.js";
import { button, byId, decimalsFor, figure, fill, html, listed, svg, unitOf } from "./dom.js";
import { addChart, cells, shownCases, table } from "./results.js";
import { modalityName } from "./settings.js";
import { changeParameter, edited, state, tell } from "./state.js";

const SIDE_BY_SIDE = 760;
const NODE_HEIGHT = 66;
const NODES_IN_SIGHT = 7;
let split = "terms";
let chosenCase = 0;
const titles = new Map();

const go = (name) => () => tell("inspect", name);

// Shows the last variable of the trail for this scenario, or else the overview.
export async function showInspector(scenario) {
  const section = byId("inspector");
  const name = state.trail.at(-1);
  const show = (isOpen) => {
    section.hidden = !isOpen;
    document.body.classList.toggle("inspecting", isOpen);
  };
  if (!name) return show(false);
  const own = shownCases().filter(({ pin }) => !pin);
  if (chosenCase >= own.length) chosenCase = 0;
  const hasSeveral = listed(scenario.shock).length + listed(scenario.impose).length > 1;
  if (!hasSeveral) split = "terms";
  const question = { scenario, name, case: chosenCase };
  let view;
  try {
    view = await ask("variable", { ...question, pins: state.pins.map(({ number }) => number) });
  } catch (fault) {
    state.trail = [];
    show(false);
    throw fault;
  }
  const parts = await ask("contributions", { ...question, by: split }).catch((fault) => ({ fault }));
  titles.set(name, view.panel.title);
  const isNew = section.dataset.variable !== view.panel.name || section.hidden;
  show(true);
  section.dataset.variable = view.panel.name;
  const room = section.clientWidth - 2 * parseFloat(getComputedStyle(section).paddingLeft);
  const width = room > SIDE_BY_SIDE ? (room - 28) / 2 : room;
  const cases = shownCases();
  cases.unshift(...cases.splice(chosenCase, 1));
  fill(section, breadcrumbs(), heading(view, own),
    html("div", { class: room > SIDE_BY_SIDE ? "pair" : "" },
      html("div", {}, html("div", { class: "toolbar" }, html("h3", {}, "Deviation from the baseline")), lineChart(view.panel, cases, width, 230)),
      html("div", {}, html("div", { class: "toolbar" }, html("h3", {}, "Contributions"), hasSeveral && splits()),
        parts.fault ? html("p", { class: "message caution" }, parts.fault.message) : barChart(parts, cases[0], width, 230))),
    parts.cautions?.filter((text) => !state.view.cautions.includes(text)).map((text) => html("p", { class: "message caution" }, text)),
    !parts.fault && contributions(parts, cases[0].dated), equation(view), graph(view));
  if (isNew) {
    section.querySelector("h2").focus({ preventScroll: true });
    scrollTo(0, 0);
  }
}

function breadcrumbs() {
  const back = (count) => () => tell("walked", state.trail.slice(0, count));
  const title = (name) => titles.get(name) ?? name;
  return html("nav", { class: "trail", "aria-label": "Variables visited" }, button("← All charts", back(0), { class: "link" }),
    state.trail.map((name, i) => ["›", i + 1 < state.trail.length ? button(title(name), back(i + 1), { class: "link" }) : html("span", {}, title(name))]));
}

const segment = (label, isOn, set) =>
  button(label, () => edited(set()), { "aria-pressed": String(isOn) });

function heading({ panel }, own) {
  const isCharted = state.view.panels.some(({ name }) => name === panel.name);
  return html("div", { class: "toolbar" },
    html("h2", { tabindex: -1 }, panel.title, " ", html("span", { class: "quiet" }, unitOf(panel))),
    own.length > 1 && html("div", { class: "segments", role: "group", "aria-label": "Case explained" },
      own.map(({ label }, i) => segment(label, i === chosenCase, () => (chosenCase = i)))),
    !isCharted && button("Add to the charts", () => addChart(panel.name)));
}

const splits = () =>
  html("div", { class: "segments", role: "group", "aria-label": "Split" },
    [["terms", "By term"], ["measures", "By measure"]].map(([by, label]) => segment(label, split === by, () => (split = by))));

function contributions({ parts, years, yearly_total: total }, dated) {
  const decimals = decimalsFor(Math.abs(peakOf(parts.flatMap(({ yearly }) => yearly))));
  const row = (label, style, values) =>
    html("tr", {}, html("th", { scope: "row" }, swatch(style), label), cells(values, decimals, true));
  const rows = parts.map((part) =>
    row(part.is_variable ? button(part.title, go(part.name), { class: "link" }) : part.title, { stroke: part.colour, "stroke-width": 10 }, part.yearly));
  return table("contributions", years.map((year) => (dated ? year : `Year ${year}`)), [html("tbody", {}, rows), html("tfoot", {}, row("Total, as a yearly mean", { class: "total" }, total))]);
}

function equation({ panel, block, about, modality, equations, parameters }) {
  const canChange = (name) => Boolean(state.model?.parameters[name]);
  const parameter = (name, label) => {
    const attributes = { class: "parameter", title: `${parameters[name].description} = ${Number(parameters[name].value.toPrecision(4))}` };
    return canChange(name) ? button(label, () => changeParameter(name), attributes) : html("span", attributes, label);
  };
  const piece = ({ text, variable, parameter: name }) =>
    name ? parameter(name, text) : variable ? button(text, go(variable), { class: "link", title: state.model?.variables[variable]?.title }) : text;
  const rows = Object.entries(parameters).map(([name, { value, description, status, source }]) =>
    html("li", {}, html("code", {}, parameter(name, name.replace(`${panel.block}.`, "")), ` = ${Number(value.toPrecision(4))}`), " ", description, " ",
      html("span", { class: "quiet", title: source }, `(${status})`)));
  return [
    html("h3", {}, "Equation"),
    html("p", { class: "quiet" }, `Block: ${block}. ${about}`, modality && ` Expectations: ${modalityName(modality)}.`),
    html("div", { class: "equation" }, equations.map((pieces) => html("p", {}, pieces.map(piece))),
      !equations.length && html("p", {}, "None: it is exogenous, and moves only if the scenario moves it.")),
    rows.length > 0 && [html("ul", { class: "parameters" }, rows), html("p", { class: "quiet" }, "Click a variable to follow it, or a parameter to change it. [-1] is the quarter before.")],
  ];
}

function graph({ panel, reads, feeds }) {
  const most = Math.max(reads.length, feeds.length, 1);
  const height = NODE_HEIGHT * most;
  // A long list runs on below the others, which stay near its top.
  const middle = (NODE_HEIGHT * Math.min(most, NODES_IN_SIGHT)) / 2;
  const topOf = (count) => Math.max(0, middle - (NODE_HEIGHT * count) / 2);
  const placed = (element, count) => {
    element.style.setProperty("--top", `${topOf(count)}px`);
    return element;
  };
  const node = ({ name, title, unit, path }, isCentre) => {
    const peak = peakOf(path);
    const about = [html("span", { class: "name" }, title), sparkline(path),
      html("span", { class: "quiet" }, Math.abs(peak) < 1e-8 ? "No change" : `Peak ${figure(peak, decimalsFor(Math.abs(peak)), true)} ${unit}`.replace(" %", "%").replace("percentage ", ""))];
    return isCentre ? html("div", { class: "node centre" }, about) : button(about, go(name), { class: "node", "data-variable": name, title: `${title} (${name})` });
  };
  const column = (list, kind, label, none) =>
    placed(html("div", { class: `nodes ${kind}`, role: "group", "aria-label": label }, html("h4", {}, label),
      list.length ? list.map((one) => node(one, false)) : html("p", { class: "quiet" }, none)), list.length);
  const edges = (list, isInward) =>
    svg("svg", { class: "edges", width: 48, height, "aria-hidden": "true" }, list.map((_, i) => {
      const ends = [topOf(list.length) + NODE_HEIGHT * (i + 0.5), middle];
      const [from, to] = isInward ? ends : ends.reverse();
      return svg("path", { d: `M0 ${from}C22 ${from} 20 ${to} 42 ${to}H47M42 ${to - 3.5}L47 ${to}L42 ${to + 3.5}` });
    }));
  return [
    html("h3", {}, "What drives it, and what it drives"),
    html("div", { class: "graph" },
      column(reads, "reads", "Driven by", "No other variable"), edges(reads, true), placed(node({ ...panel, path: panel.paths[0] }, true), 1),
      edges(feeds, false), column(feeds, "feeds", "It drives", "No other variable")),
  ];
}
