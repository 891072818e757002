// The legend, the charts and the annual table of the latest run.

import { lineChart, lineStyle, swatch } from "./charts.js";
import { button, byId, figure, fill, html, remover, unitOf } from "./dom.js";
import { finder, text } from "./fields.js";
import { settingName } from "./settings.js";
import { edited, put, state, tell } from "./state.js";

const PANEL = { width: 250, height: 132 };
let showsLevels = false;

export function showResults() {
  const { view } = state;
  fill(byId("cautions"), view.cautions.map((caution) => html("p", { class: "message caution" }, caution)));
  fill(byId("legend"), legend());
  fill(byId("charts"), view.panels.map(panel));
  showTables();
}

// Pins are numbered as this page made them, whatever other tabs did.
export function shownCases() {
  return state.view.cases.map((one) => {
    const pin = state.pins.find(({ number }) => number === one.pin);
    const label = settingName(one.label);
    return { ...one, label: pin ? pin.name + (label && `: ${label}`) : label || "This run" };
  });
}

function legend() {
  const cases = shownCases();
  return cases.map((one, place) => {
    const entry = [swatch(lineStyle(one, cases)), html("span", {}, one.label)];
    const pin = state.pins.find(({ number }) => number === one.pin);
    if (!pin) return html("span", { class: "entry" }, entry);
    const unpin = () => {
      state.pins = state.pins.filter((other) => other !== pin);
      edited();
    };
    const isLast = cases[place + 1]?.pin !== one.pin;
    return html("span", { class: "entry pinned", title: pin.about }, entry,
      isLast && [button("Restore", () => tell("restore", pin.scenario), { class: "link" }), remover(pin.name, unpin)]);
  });
}

function chart(names) {
  put(state.scenario, "variables", names);
  edited();
}

const charted = () => state.view.panels.map(({ name }) => name);
export const addChart = (name) => chart([...new Set([...charted(), name])]);

function panel(one) {
  const drop = (event) => {
    event.stopPropagation();
    chart(charted().filter((name) => name !== one.name));
  };
  return html("figure", { class: "panel", "data-variable": one.name, onclick: () => tell("inspect", one.name) },
    html("figcaption", {},
      html("button", { type: "button", title: `${one.title}: see its equation and contributions` }, one.title),
      state.view.panels.length > 1 && remover(`the chart of ${one.title}`, drop),
      html("span", { class: "quiet" }, unitOf(one))),
    html("div", {}, lineChart(one, shownCases(), PANEL.width, PANEL.height)));
}

export function showTables() {
  const { annual, brief, losses, baseline } = state.view;
  const mode = (label, levels) =>
    button(label, () => {
      showsLevels = levels;
      showTables();
      byId("tables").querySelector("[aria-pressed=true]").focus();
    }, { "aria-pressed": String(showsLevels === levels) });
  const variables = Object.entries(state.model?.variables ?? {}).map(([name, { title, names }]) => [name, title, names]);
  fill(byId("tables"),
    html("div", { class: "toolbar" },
      html("p", { class: "quiet" }, "The charts show deviations from the baseline. Click one to see why. ",
        state.scenario.variables && button("Show the usual charts", () => chart([]), { class: "link" })),
      finder("find variable", "Add a chart, such as exports", variables, addChart)),
    html("h2", {}, "In brief"), html("ul", { id: "brief", class: "kept" }, brief.map((text) => html("li", {}, text))),
    html("div", { class: "toolbar" }, html("h2", {}, "By year"),
      html("div", { class: "segments", role: "group", "aria-label": "Figures" }, mode("Differences", false), mode("With the baseline", true))),
    table("annual", annual.years, annual.rows.map(annualRow), 2),
    losses && [html("h2", {}, "Loss"), table("losses", shownCases().filter(({ pin }) => !pin).map(({ label }) => label),
      html("tbody", {}, losses.map(([label, values]) => html("tr", {}, html("th", { scope: "row" }, label), cells(values, 3)))))],
    state.pins.length > 0 && [html("h2", {}, "Pinned runs"), state.pins.map(pinned)],
    baseline.length > 0 && [html("h2", {}, "What the baseline assumes"), html("ul", { class: "quiet" }, baseline.map((note) => html("li", {}, note)))]);
}

const pinned = (pin) =>
  html("div", { class: "pin" },
    text("pin name", pin.name, (name) => (pin.name = name || pin.name), { "aria-label": "Name of the pinned run" }),
    html("p", { class: "quiet kept" }, pin.about));

export const cells = (values, decimals, signed) => values.map((value) => html("td", {}, figure(value, decimals, signed)));

export const table = (id, columns, bodies, labels = 1) =>
  html("div", { class: "scroll", tabindex: 0 }, html("table", { id },
    html("thead", {}, html("tr", {}, html("td", { colspan: labels }), columns.map((name) => html("th", { scope: "col" }, name)))), bodies));

function annualRow(row) {
  const cases = shownCases();
  const [lead] = row.lines;
  const isOwn = (line) => line.baseline.some((value, i) => value != null && Math.abs(value - lead.baseline[i]) > 5e-3);
  const lines = row.lines.flatMap((line, i) => {
    if (!line) return [];
    const label = cases.length > 1 || showsLevels ? [swatch(lineStyle(cases[i], cases)), html("span", {}, cases[i].label)] : "";
    if (!showsLevels) return [{ label, values: line.difference }];
    const base = { label: i ? `Baseline of ${cases[i].label}` : "Baseline", values: line.baseline, class: "quiet" };
    return [...(!i || isOwn(line) ? [base] : []), { label, values: line.scenario }];
  });
  const title = row.variable ? button(row.title, () => tell("inspect", row.variable), { class: "plain" }) : row.title;
  const unit = showsLevels ? row.unit : row.difference_unit;
  const heading = html("th", { scope: "rowgroup", rowspan: lines.length }, title, " ", html("span", { class: "quiet" }, unit));
  return html("tbody", { "data-row": row.name }, lines.map((line, i) =>
    html("tr", { class: line.class }, !i && heading, html("th", { scope: "row", class: "case" }, line.label),
      cells(line.values, row.unit.includes("bn") ? 1 : 2, !showsLevels))));
}
