// The part of the form that says what the scenario is measured against, and over which quarters.

import { send } from "./api.js";
import { button, html, listed, remover } from "./dom.js";
import { choice, field, number, plain, text } from "./fields.js";
import { isEuroArea, setMembers } from "./settings.js";
import { axis, forecastOwner, put, quarterName, reshaped, state, tell } from "./state.js";

const WHAT_IT_IS = "An annual forecast allows sizes in billions. It is an Excel or CSV table with years across, and rows such as "
  + "“Real GDP (% change)”, “HICP inflation (%)” and “Nominal GDP (EUR bn)”.";

const firstQuarter = () => (axis().dated ? quarterName(axis().start, true) : undefined);

export function baselineSection() {
  const { scenario } = state;
  const top = (key) => (value) => put(scenario, key, value);
  return html("section", {}, html("h2", {}, "Baseline"), html("div", { class: "fields" },
    isEuroArea() && [source(), scenario.forecast && owner()],
    field("First quarter", text("start", scenario.start, top("start"), { placeholder: firstQuarter() ?? "such as 2027Q1" })),
    field("Quarters shown", number("quarters", scenario.quarters, top("quarters"), { whole: true, optional: true, placeholder: "40" }))));
}

function source() {
  const { scenario } = state;
  const { forecast, data, baseline } = scenario;
  const take = async ({ target }) => {
    try {
      const [file] = (await send("give", target.files)).names;
      // A new vintage is read as the last one was.
      scenario.forecast = typeof forecast === "object" ? { ...forecast, file } : file;
      reshaped("forecast");
    } catch (fault) {
      tell("fault", fault);
    }
  };
  const drop = () => {
    // The measures keep their dates.
    if (!data) put(scenario, "start", scenario.start ?? firstQuarter());
    delete scenario.forecast;
    reshaped("forecast");
  };
  const picker = html("input", { type: "file", id: "forecast", accept: ".csv,.xlsx,.txt,.tsv", hidden: true, onchange: take });
  const { file, member: _, ...options } = typeof forecast === "object" ? forecast : { file: forecast };
  const now = file ?? baseline?.file ?? (data ? `The history in ${data}` : "Steady growth");
  return html("div", { class: "wide" },
    html("div", { class: "heading" }, html("span", { class: "kept", id: "source" }, now), picker,
      button(forecast ? "Change…" : "Choose a forecast…", () => picker.click(), { "data-key": "forecast" }),
      forecast && remover("the forecast", drop)),
    Object.keys(options).length > 0 && html("p", { class: "quiet kept" }, `From the file: ${plain(options)}`),
    !forecast && !data && !baseline && html("p", { class: "quiet" }, WHAT_IT_IS));
}

function owner() {
  const { scenario, choices } = state;
  const options = typeof scenario.forecast === "object" ? scenario.forecast : { file: scenario.forecast };
  const set = (name) => {
    const present = listed(scenario.members);
    const isAll = name && present.includes("all");
    put(options, "member", isAll ? name : undefined);
    scenario.forecast = Object.keys(options).length > 1 ? options : options.file;
    if (!isAll) setMembers(name && [name, ...present.slice(1)]);
  };
  const whose = [[undefined, "The euro area"], ...Object.entries(choices.members)];
  return field("The forecast is that of", choice("forecast member", forecastOwner(), whose, set), true);
}
