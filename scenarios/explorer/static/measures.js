// The scenario's items, a card each. Keys that a card has no field for are listed, and kept.

import { button, html, inWords, listed, remover } from "./dom.js";
import { choice, field, folding, number, plain, sliding, text } from "./fields.js";
import { axis, forecastOwner, put, quarterName, reshaped, state } from "./state.js";

const UNITS = {
  percent_of_gdp: "% of GDP",
  billions: "€ billion a year",
  percent: "%",
  points: "percentage points",
  basis_points: "basis points",
  usd_per_barrel: "$ a barrel",
  usd_per_eur: "$ per euro",
};
// A size to start from when a unit is chosen, since the old figure would mean something else.
const FIRST_SIZES = { billions: 100, usd_per_barrel: 90, usd_per_eur: 1.2 };
const FINANCING = { ex_ante: "A share", balance: "Whatever keeps the budget balance" };
const KINDS = { shock: "Shock to", impose: "Path for", hold: "Hold", initial: "Starting point of" };
const HELD = ["short_rate", "long_rate", "exchange_rate"];
const SHAPE = ["quarters", "decay", "permanent"];
const TIMING = ["start", "announced", "cancelled", "label"];
const DATES_OFFERED = 48;

export function measuresSection() {
  const { scenario, choices } = state;
  const cards = choices.items.flatMap((kind) => listed(scenario[kind]).map((item, place) => card(kind, item, place)));
  const holds = HELD.filter((name) => state.model?.variables[name]).map((name) => [{ hold: name }, `Hold: ${titleOf(name)}`]);
  const options = [[undefined, "+ Add a measure"], ...measureOptions(), ["Keep on the baseline", holds]];
  return html("section", {}, html("h2", {}, "Measures"), cards,
    choice("add", undefined, options, add, { class: "add", "aria-label": "Add a measure" }));
}

const measureOf = (name) => state.choices.measures.find((one) => one.name === (state.choices.aliases[name] ?? name));
const titleOf = (variable) => state.model?.variables[variable]?.title ?? variable;
const isTable = (size) => typeof size === "object" && !Array.isArray(size);
const isByDate = (size) => isTable(size) && Object.keys(size).every((key) => /^\d/.test(key));

const measureOptions = () =>
  state.choices.groups.map((group) => [group, state.choices.measures.filter((one) => one.group === group).map((one) => [one.name, one.title])]);

function fresh(name) {
  const { sizes, size, fiscal } = measureOf(name);
  return { name, [sizes[0]]: size, ...(fiscal && { quarters: 8 }) };
}

function add(chosen) {
  const [kind, item] = chosen.hold ? ["hold", { variable: chosen.hold, quarters: 8 }] : ["shock", fresh(chosen)];
  // On a country's forecast, a measure is most likely that country's.
  const owner = forecastOwner();
  if (measureOf(item.name)?.fiscal && owner in state.choices.members) item.member = owner;
  const count = (state.scenario[kind] ??= []).push(item);
  return `${kind} ${count - 1} ${chosen.hold ? "quarters" : "size"}`;
}

// Another measure in an item's place keeps its dates, and between fiscal ones all the rest.
function rename(item, name) {
  if (!(measureOf(item.name)?.fiscal && measureOf(name).fiscal)) {
    if (!measureOf(name).national) move(item, undefined);
    for (const key of Object.keys(item)) if (![...TIMING, "member"].includes(key)) delete item[key];
    Object.assign(item, fresh(name));
  }
  item.name = name;
  if (payerOf(item)?.name === name) pay(item, undefined);
}

// The one instrument that pays, and its share. Only a file can name several.
function payerOf({ financed_by: given }) {
  const shares = Object.entries(typeof given === "string" ? { [given]: 1 } : (given ?? {}));
  return shares.length === 1 ? { name: measureOf(shares[0][0])?.name ?? shares[0][0], share: shares[0][1] } : undefined;
}

function pay(item, payer, share = 1) {
  put(item, "financed_by", typeof payer === "string" && share !== 1 ? { [payer]: share } : payer);
  if (!payer) delete item.financing;
}

function card(kind, item, place) {
  const id = `${kind} ${place}`;
  const measure = kind === "shock" ? measureOf(item.name) : undefined;
  const shown = new Set(["name", "variable"]);
  const keyed = (key) => shown.add(key) && `${id} ${key}`;
  const title = measure?.title ?? [KINDS[kind] ?? inWords(kind), item.variable && titleOf(item.variable)].filter(Boolean).join(": ");
  const heading = measure
    ? choice(`${id} name`, measure.name, measureOptions(), (name) => rename(item, name), { "aria-label": "Measure" })
    : html("h3", {}, title);
  const remove = () => {
    if (item.member) move(item, undefined);
    put(state.scenario, kind, state.scenario[kind].filter((other) => other !== item));
    reshaped("add");
  };
  const isMove = kind === "shock" || kind === "impose";
  if (isMove && !measure) shown.add("unit");
  const unit = [...(measure?.sizes ?? []), "size"].find((key) => key in item) ?? measure?.sizes[0];
  const hasDates = isTable(item[unit]);
  const date = (label, key, usual) => field(label, choice(keyed(key), item[key], [[undefined, usual], ...dates()], (value) => put(item, key, value)));
  const first = inWords(quarterName(axis().start, axis().dated));
  const main = [
    isMove && shown.add(unit) && size(id, item, unit, measure),
    kind !== "initial" && !hasDates && date("Starts", "start", first),
    (isMove || kind === "hold") && date("Announced", "announced", "When it starts"),
    isMove && (isByDate(item[unit]) ? afterwards(keyed, item, measure) : !hasDates && length(keyed, item, measure, Array.isArray(item[unit]))),
    kind === "hold" && field("Quarters", number(keyed("quarters"), item.quarters, (n) => put(item, "quarters", n), { whole: true, optional: true, placeholder: "for good" })),
    measure?.fiscal && financing(keyed, item, measure),
    measure?.national && member(keyed, item),
  ];
  const more = isMove && folding(`${id} more`, "More", "cancelled" in item || "label" in item,
    html("div", { class: "fields" },
      date("Cancelled, as a surprise", "cancelled", "Never"),
      field("Label", text(keyed("label"), item.label, (value) => put(item, "label", value)))));
  const others = Object.fromEntries(Object.entries(item).filter(([key]) => !shown.has(key)));
  return html("article", { class: "card", "data-item": id, "aria-label": title },
    html("div", { class: "heading" }, heading, remover(title, remove)),
    measure && html("p", { class: "quiet" }, measure.about),
    html("div", { class: "fields" }, main),
    Object.keys(others).length > 0 && html("p", { class: "quiet kept" }, `From the file: ${plain(others)}`),
    more);
}

function dates() {
  const { start, dated } = axis();
  return Array.from({ length: DATES_OFFERED }, (_, step) =>
    dated ? Array(2).fill(quarterName(start + step, true)) : [step + 1, `Quarter ${step + 1}`]);
}

function size(id, item, unit, measure) {
  const value = item[unit] ?? measure?.size ?? 1;
  const shownUnit = unit === "size" ? measure?.sizes[0] : unit;
  const usual = (key) => FIRST_SIZES[key] ?? measure?.size ?? 1;
  const convert = (key) => {
    delete item[unit];
    item[key] = isByDate(value) ? Object.fromEntries(Object.keys(value).map((date) => [date, usual(key)])) : usual(key);
  };
  const units = measure
    ? unitChoice(`${id} unit`, shownUnit, measure, convert, isByDate(value))
    : html("span", { class: "quiet" }, [UNITS[item.unit] ?? item.unit ?? "size", Array.isArray(value) && "by quarter"].filter(Boolean).join(", "));
  if (isByDate(value)) return byDate(id, item, unit, units);
  if (isTable(value)) return html("p", { class: "wide kept" }, `Size from ${plain(value)}, in ${UNITS[shownUnit] ?? item.unit ?? "its own unit"}`);
  const [input, slider] = sliding(`${id} size`, value, measure ? usual(shownUnit) : [value].flat()[0], (n) => (item[unit] = n), "Size");
  if (shownUnit?.startsWith("usd")) slider.min = slider.step;
  const toYears = () => {
    const year = Number(String(item.start).match(/^\d{4}/)?.[0] ?? Math.floor((axis().start + (item.start ?? 1) - 1) / 4));
    const years = Math.min(10, Math.ceil((item.quarters ?? 12) / 4));
    item[unit] = Object.fromEntries(Array.from({ length: years }, (_, step) => [year + step, [item[unit] ?? value].flat()[0]]));
    for (const key of [...SHAPE, "start"]) delete item[key];
    reshaped(`${id} size ${year}`);
  };
  return html("div", { class: "size wide" }, input, units,
    !Array.isArray(value) && [slider, axis().dated && button("By year", toYears, { class: "link" })]);
}

// Euro and dollars mean nothing on a baseline that has no figures in them.
function unitChoice(key, unit, { sizes, scale }, convert, hasDates) {
  const isKnown = state.view?.scales.some((name) => name.endsWith(scale)) ?? true;
  const label = (name) => (hasDates && name === "billions" ? "€ billion" : (UNITS[name] ?? inWords(name)));
  const select = choice(key, unit, sizes.map((name) => [name, label(name)]), convert, { "aria-label": "Unit" });
  const real = select.options[1];
  if (real && !isKnown && !real.selected) Object.assign(real, { disabled: true, text: `${real.text} (needs a forecast with such figures)` });
  return select;
}

function afterwards(keyed, item, measure) {
  const [decay, permanent] = ["decay", "permanent"].map(keyed);
  const stays = measure?.lasts === "for good";
  const kind = "decay" in item ? "decay" : (item.permanent ?? stays) ? "permanent" : "ends";
  const set = (chosen) => {
    put(item, "decay", chosen === "decay" ? 0.9 : undefined);
    put(item, "permanent", chosen === "permanent" || (stays && chosen === "ends" ? false : undefined));
  };
  return [
    field("Afterwards", choice(permanent, kind, [["ends", "It ends"], ["decay", "It fades"], ["permanent", "It stays"]], set)),
    "decay" in item && field("Share left each quarter", number(decay, item.decay, (n) => (item.decay = n))),
  ];
}

function byDate(id, item, unit, units) {
  const table = item[unit];
  const dates = Object.keys(table);
  const last = dates.at(-1);
  const act = (label, change) => button(label, () => reshaped(void change()), { class: "link", "data-key": `${id} ${label}` });
  const isYearly = dates.every((date) => /^\d{4}$/.test(date));
  const single = () => {
    const start = isYearly ? `${dates[0]}Q1` : dates[0];
    Object.assign(item, { [unit]: table[dates[0]], start, quarters: dates.length * (isYearly ? 4 : 1) });
  };
  return html("div", { class: "wide" }, units,
    html("div", { class: "years" }, dates.map((date) => field(date, number(`${id} size ${date}`, table[date], (n) => (table[date] = n))))),
    html("div", { class: "links" },
      isYearly && act("Add a year", () => (table[Number(last) + 1] = table[last])),
      dates.length > 1 && act("Drop the last", () => delete table[last]),
      act("One size", single)));
}

function length(keyed, item, measure, isPath) {
  const [quarters, decay] = SHAPE.map(keyed);
  const kind = item.permanent ? "permanent" : "decay" in item ? "decay" : "quarters" in item ? "quarters" : undefined;
  const usual = isPath ? "As long as its path" : measure ? `Usual: ${measure.lasts}` : "One quarter";
  const set = (chosen) => {
    const count = isPath ? undefined : (item.quarters ?? (chosen === "decay" ? 1 : 8));
    for (const key of SHAPE) delete item[key];
    if (chosen === "permanent") item.permanent = true;
    else if (chosen) put(item, "quarters", count);
    if (chosen === "decay") item.decay = 0.9;
  };
  const kinds = [[undefined, usual], ["quarters", "For a time"], ["decay", "For a time, then fades"], ["permanent", "For good"]];
  return [
    field("Lasts", choice(`${quarters} kind`, kind, kinds.filter(([key]) => !isPath || key !== "quarters" || kind === key), set), kind !== "quarters"),
    ("quarters" in item || (kind === "decay" && !isPath)) &&
      field("Quarters", number(quarters, item.quarters, (n) => put(item, "quarters", n), { whole: true, optional: kind === "decay" })),
    "decay" in item && field("Share left each quarter", number(decay, item.decay, (n) => (item.decay = n))),
  ];
}

function financing(keyed, item, measure) {
  const payers = Object.entries(state.choices.payers).filter(([name]) => name !== measure.name);
  const [usual] = state.choices.financing;
  const ways = state.choices.financing.map((name) => [name, FINANCING[name] ?? inWords(name)]);
  const payer = payerOf(item);
  const setWay = (way) => {
    put(item, "financing", way);
    if (way !== usual && payer) pay(item, payer.name);
  };
  const hasShare = payer && (item.financing ?? usual) === usual;
  return [
    field("Paid for by", choice(keyed("financed_by"), payer?.name ?? item.financed_by, [[undefined, "Borrowing"], ...payers],
      (name) => pay(item, name, payerOf(item)?.share)), true),
    item.financed_by && field("Which covers", choice(keyed("financing"), item.financing ?? usual, ways, setWay), !hasShare),
    hasShare && field("Share of the cost, %", number(keyed("share"), Number((100 * payer.share).toPrecision(12)), (n) => pay(item, payer.name, n / 100))),
  ];
}

function member(keyed, item) {
  const options = [[undefined, "The whole euro area"], ...Object.entries(state.choices.members)];
  return field("Where", choice(keyed("member"), item.member, options, (name) => move(item, name)), true);
}

// A measure in one country needs the model of members, which choosing one therefore brings in.
// The country leaves the model with its last measure, unless the forecast is its own.
function move(item, name) {
  const { scenario } = state;
  const left = listed(item.member);
  put(item, "member", name);
  const present = listed(scenario.members);
  if (present.includes("all")) return;
  const named = listed(scenario.shock).flatMap((other) => listed(other.member));
  const kept = present.filter((one) => !left.includes(one) || one === forecastOwner());
  const hasFile = (one) => kept.some((file) => file.toLowerCase().split(/[/\\]/).at(-1) === `${one}.toml`);
  const members = [...new Set([...kept, ...named.filter((one) => !hasFile(one))])];
  put(scenario, "members", members.length === 1 ? members[0] : members);
}
