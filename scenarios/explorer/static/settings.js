// The rest of the form: expectations, the model and its baseline, parameters, and the file itself.

import { send } from "./api.js";
import { button, html, inWords, listed, remover } from "./dom.js";
import { choice, field, finder, folding, number, plain, text } from "./fields.js";
import { changeParameter, put, putWithin, reshaped, state, tell } from "./state.js";

const MODALITIES = { var: "VAR", mce: "Model-consistent", adaptive: "Adaptive" };
const SETTINGS = {
  var: "Everyone forecasts with a small VAR, and nobody reacts to announcements.",
  financial: "Financial markets look ahead.",
  hybrid: "Financial markets and those who set wages and prices look ahead.",
  full: "Everyone looks ahead.",
};
const WITH_A_FIELD = ["format", "title", "expectations", "modalities", "parameters", "calibration", "blocks", "forecast"]
  .concat(["start", "quarters", "variables", "debt_rule", "members"]);

export const modalityName = (name) => MODALITIES[name] ?? name;
export const settingName = (name) => (name === "var" ? "VAR" : name in SETTINGS ? inWords(name) : name);
export const isEuroArea = () => (state.scenario.model ?? "euro_area") === "euro_area";

const named = (names) => names.map((name) => [name, inWords(name)]);
const top = (key) => (value) => put(state.scenario, key, value);
const counted = (title, count) => [title, count > 0 && html("span", { class: "count" }, `${count} changed`)];
const single = (value) => (listed(value).length > 1 ? value : listed(value)[0]);

export function titleField() {
  const attributes = { class: "title", placeholder: "Untitled scenario", "aria-label": "Title" };
  return text("title", state.scenario.title, top("title"), attributes);
}

export function expectationsSection() {
  const { scenario, model } = state;
  if (!model) return null;
  const chosen = scenario.expectations ? listed(scenario.expectations) : [model.setting];
  const settings = [...new Set([...model.settings, ...chosen])];
  const pick = (names) => {
    scenario.expectations = single(names);
    reshaped();
  };
  const isSeveral = chosen.length > 1;
  const toggled = (name) => settings.filter((other) => chosen.includes(other) !== (other === name));
  const chip = (name) =>
    button(settingName(name), () => pick(isSeveral ? toggled(name) : [name]), {
      "aria-pressed": String(chosen.includes(name)), "data-key": `setting ${name}`,
    });
  const modalities = scenario.modalities ?? {};
  const row = ({ name, modality, about }) => {
    const usual = isSeveral || name in modalities ? "As the setting" : `As set: ${modalityName(modality)}`;
    const options = [[undefined, usual], ...state.choices.modalities.map((one) => [one, modalityName(one)])];
    return html("label", { class: name in modalities ? "row changed" : "row", title: about },
      html("span", {}, inWords(name)),
      choice(`modality ${name}`, modalities[name], options, (value) => putWithin("modalities", name, value)));
  };
  const others = Object.keys(modalities).filter((name) => !model.blocks.some((block) => block.name === name));
  return html("section", {}, html("h2", {}, "Expectations"),
    html("div", { class: "segments", role: "group", "aria-label": "Setting" }, settings.map(chip)),
    html("p", { class: "quiet" }, isSeveral ? "Click a setting to add or drop it." : isEuroArea() && SETTINGS[chosen[0]], " ",
      settings.length > 1 && button(isSeveral ? "Show one" : "Compare all", () => pick(isSeveral ? chosen.slice(0, 1) : settings),
        { class: "link", "data-key": "compare" })),
    folding("blocks", counted("Block by block", Object.keys(modalities).length), false,
      [...others.map((name) => ({ name })), ...model.blocks].map(row)));
}

export function parametersSection() {
  const known = state.model?.parameters ?? {};
  const given = Object.entries(state.scenario.parameters ?? {});
  const row = ([name, value]) => {
    const about = known[name];
    const remove = () => reshaped(void putWithin("parameters", name, undefined));
    return html("div", { class: "card parameter" },
      html("div", { class: "heading" }, html("h3", {}, about?.description ?? name), remover(name, remove)),
      html("label", { class: "row" }, html("code", {}, name),
        number(`parameter ${name}`, value, (n) => putWithin("parameters", name, n), { many: true })),
      about && html("p", { class: "quiet" }, `Calibrated at ${Number(about.value.toPrecision(6))} (${about.status}: ${about.source}).`));
  };
  const options = Object.entries(known).map(([name, { description }]) => [name, description]);
  return folding("parameters", counted("Parameters", given.length), given.length > 0, given.map(row),
    finder("find parameter", "Find a parameter, such as smoothing", options, changeParameter),
    given.length > 0 && html("p", { class: "quiet" }, "To compare values, give several: 0.7; 0.9"));
}

export function modelSection() {
  const { scenario, choices } = state;
  const members = [[undefined, "One economy"], ...Object.entries(choices.members).map(([key, title]) => [key, `${title} and the others`]), ["all", "All six regions"]];
  const setMembers = (value) => {
    put(scenario, "members", value);
    for (const item of listed(scenario.shock)) if (value !== "all" && item.member !== value) delete item.member;
  };
  const ofEuroArea = [
    field("Calibration", choice("calibration", single(scenario.calibration) ?? "default", named(choices.calibrations), top("calibration"))),
    field("Alternative block", choice("blocks", single(scenario.blocks), [[undefined, "None"], ...named(choices.alternatives)], top("blocks"))),
    field("The euro area as", choice("members", single(scenario.members), members, setMembers), true),
    forecastField(),
  ];
  return folding("model", "Model and baseline", false, html("div", { class: "fields" },
    isEuroArea() && ofEuroArea,
    field("First quarter", text("start", scenario.start, top("start"), { placeholder: "such as 2027Q1" })),
    field("Quarters shown", number("quarters", scenario.quarters, top("quarters"), { whole: true, optional: true, placeholder: "40" }))));
}

function forecastField() {
  const { forecast, data } = state.scenario;
  const take = async ({ target }) => {
    try {
      [state.scenario.forecast] = (await send("give", target.files)).names;
      reshaped();
    } catch (fault) {
      tell("fault", fault);
    }
  };
  const picker = html("input", { type: "file", id: "forecast", accept: ".csv,.xlsx,.txt,.tsv", hidden: true, onchange: take });
  const now = forecast ? (forecast.file ?? forecast) : data ? `The history in ${data}` : "Steady growth";
  return html("div", { class: "field wide" }, html("span", {}, "Baseline"),
    html("div", { class: "heading" }, html("span", { class: "kept" }, now), picker,
      button("Choose a forecast…", () => picker.click()),
      forecast && remover("the forecast", () => reshaped(void delete state.scenario.forecast))));
}

export function debtSection() {
  const rule = state.scenario.debt_rule ?? {};
  const set = (key) => (value) => putWithin("debt_rule", key, value);
  const payers = [[undefined, "As calibrated"], ...named(state.choices.debt_payers)];
  const changes = Object.keys(rule).length;
  return folding("debt", counted("Who repays the debt", changes), changes > 0, html("div", { class: "fields" },
    field("Instrument of the debt rule", choice("debt instrument", rule.instrument, payers, set("instrument")), true),
    field("Share repaid each year", number("debt speed", rule.speed, set("speed"), { optional: true, placeholder: "as calibrated" })),
    field("Delay in quarters", number("debt delay", rule.delay, set("delay"), { whole: true, optional: true, placeholder: "0" }))));
}

// What a file holds beyond the form still runs, so it is shown.
export function restSection() {
  const rest = Object.entries(state.scenario).filter(([key]) => !WITH_A_FIELD.includes(key) && !state.choices.items.includes(key));
  const row = ([key, value]) =>
    html("div", { class: "heading" }, html("p", { class: "kept" }, html("b", {}, inWords(key)), " ", plain(value)),
      remover(inWords(key), () => reshaped(void delete state.scenario[key])));
  return rest.length > 0 && html("section", { id: "rest" }, html("h2", {}, "Also in the file"), rest.map(row));
}

export function textSection() {
  const area = html("textarea", { id: "text", rows: 14, spellcheck: "false", "aria-label": "The scenario file" }, state.view?.text);
  return folding("text", "As a scenario file", false, area,
    button("Apply the text", () => tell("open", [new File([area.value], "text.toml")])));
}
