// The rest of the form: expectations, the model, parameters, and the file itself.

import { button, html, inWords, listed, remover } from "./dom.js";
import { choice, field, finder, folding, number, plain } from "./fields.js";
import { changeParameter, edited, put, putWithin, reshaped, state, tell } from "./state.js";

const MODALITIES = { var: "VAR", mce: "Model-consistent", adaptive: "Adaptive" };
const SETTINGS = {
  var: "Everyone forecasts with a small VAR, and nobody reacts to announcements.",
  financial: "Financial markets look ahead.",
  hybrid: "Financial markets and those who set wages and prices look ahead.",
  full: "Everyone looks ahead.",
};
const WITH_A_FIELD = ["format", "title", "description", "expectations", "modalities", "parameters", "start", "quarters", "variables"];
const OF_THE_EURO_AREA = ["calibration", "blocks", "forecast", "debt_rule", "members"];
const CALIBRATIONS = {
  default: "The published coefficients, where there are any.",
  policy: "For your own questions: households repay the debt, and the euro has an anchor.",
  wp2802: "For comparing with ECB Working Paper 2802.",
  wp2965: "Fitted to the claims of ECB Working Paper 2965.",
  joint: "Fitted in sample to both working papers.",
};

export const modalityName = (name) => MODALITIES[name] ?? name;
export const settingName = (name) => (name === "var" ? "VAR" : name in SETTINGS ? inWords(name) : name);
export const isEuroArea = () => (state.scenario.model ?? "euro_area") === "euro_area";

const named = (names) => names.map((name) => [name, inWords(name).replace(/^Wp/, "WP ").replace(/^Hicp/, "HICP")]);
const top = (key) => (value) => put(state.scenario, key, value);
const counted = (title, count) => [title, count > 0 && html("span", { class: "count" }, `${count} changed`)];
const single = (value) => (listed(value).length > 1 ? value : listed(value)[0]);

export function titleFields() {
  const area = (key, placeholder, width) =>
    html("textarea", {
      class: key, "data-key": key, placeholder, "aria-label": inWords(key), rows: Math.ceil(((state.scenario[key] ?? "").length + 1) / width),
      onchange: ({ target }) => edited(top(key)(target.value.trim())),
      onkeydown: (event) => key === "title" && event.key === "Enter" && event.target.blur(),
    }, state.scenario[key]);
  return [area("title", "Untitled scenario", 30), area("description", "Add a description", 48)];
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
  const row = ({ name, title, modality, about }) => {
    const usual = isSeveral || name in modalities ? "As the setting" : `${modalityName(modality)}, as set`;
    const options = [[undefined, usual], ...state.choices.modalities.map((one) => [one, modalityName(one)])];
    return html("label", { class: name in modalities ? "row changed" : "row", title: about },
      html("span", {}, title ?? inWords(name)),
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
  const calibration = single(scenario.calibration) ?? "default";
  const about = (words) => typeof words === "string" && html("p", { class: "quiet wide" }, words);
  const changes = ["calibration", "blocks", "members"].filter((key) => key in scenario).length;
  return isEuroArea() && folding("model", counted("Model", changes), false, html("div", { class: "fields" },
    field("Calibration", choice("calibration", calibration, named(choices.calibrations), top("calibration")), true),
    about(CALIBRATIONS[calibration]),
    field("Policy rule or other alternative", choice("blocks", single(scenario.blocks), [[undefined, "None"], ...named(Object.keys(choices.alternatives))], top("blocks")), true),
    about(choices.alternatives[single(scenario.blocks)]),
    field("The euro area as", choice("members", single(scenario.members), members, setMembers), true)));
}

// A country's measure stays that country's, so the country stays in the model.
export function setMembers(chosen) {
  const shocked = listed(state.scenario.shock).flatMap((item) => listed(item.member));
  const members = chosen === "all" ? [chosen] : [...new Set([...listed(chosen), ...shocked])];
  put(state.scenario, "members", single(members));
}

export function debtSection() {
  const rule = state.scenario.debt_rule ?? {};
  const set = (key) => (value) => putWithin("debt_rule", key, value);
  const payers = [[undefined, "As calibrated"], ...Object.entries(state.choices.debt_payers)];
  const changes = Object.keys(rule).length;
  return folding("debt", counted("Who repays the debt", changes), changes > 0, html("div", { class: "fields" },
    field("Instrument of the debt rule", choice("debt instrument", rule.instrument, payers, set("instrument")), true),
    field("Share repaid each year", number("debt speed", rule.speed, set("speed"), { optional: true, placeholder: "as calibrated" })),
    field("Delay in quarters", number("debt delay", rule.delay, set("delay"), { whole: true, optional: true, placeholder: "0" }))));
}

// What a file holds beyond the form still runs, so it is shown.
export function restSection() {
  const withField = [...WITH_A_FIELD, ...state.choices.items, ...(isEuroArea() ? OF_THE_EURO_AREA : [])];
  const rest = Object.entries(state.scenario).filter(([key]) => !withField.includes(key));
  const row = ([key, value]) => {
    const [title, shown] = key === "#" ? ["Comments", value.map((line) => [html("br"), line])] : [inWords(key), plain(value)];
    return html("div", { class: "heading" }, html("p", { class: "kept" }, html("b", {}, title), " ", shown),
      remover(title, () => reshaped(void delete state.scenario[key])));
  };
  return rest.length > 0 && html("section", { id: "rest" }, html("h2", {}, "Also in the file"), rest.map(row));
}

export function textSection() {
  const area = html("textarea", { id: "text", "data-key": "text", rows: 14, spellcheck: "false", "aria-label": "The scenario file" }, state.view?.text);
  return folding("text", "As a scenario file", false, area,
    button("Apply the text", () => tell("open", [new File([area.value], "text.toml")])));
}
