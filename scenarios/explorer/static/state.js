// What the page knows. `scenario` is the contents of a scenario file, which the form edits in place.

export const state = {
  scenario: null,
  choices: null, // what the library offers
  model: null, // what this scenario's model offers
  view: null, // the latest results
  pins: [], // each with its number, and the scenario that gave it
  trail: [], // the variables walked through, the one on show last
};

const events = new EventTarget();

export const on = (name, listener) => events.addEventListener(name, ({ detail }) => listener(detail));
export const tell = (name, detail) => events.dispatchEvent(new CustomEvent(name, { detail }));

// A value changed; or so did the fields that the form should have.
export const edited = () => tell("edited");
export const reshaped = (focus) => {
  tell("reshaped", focus);
  edited();
};

export function put(table, key, value) {
  const isEmpty = typeof value === "object" && Object.keys(value).length === 0;
  if (value === undefined || value === "" || isEmpty) delete table[key];
  else table[key] = value;
}

export function putWithin(name, key, value) {
  const table = state.scenario[name] ?? {};
  put(table, key, value);
  put(state.scenario, name, table);
}

// A file may give one item as a table, and a parameter's name as nested tables.
export function adopt(scenario) {
  for (const kind of state.choices.items) if (scenario[kind]) scenario[kind] = [scenario[kind]].flat();
  const dotted = (table, prefix) =>
    Object.entries(table).flatMap(([key, value]) =>
      typeof value === "object" && !Array.isArray(value) ? dotted(value, `${prefix}${key}.`) : [[prefix + key, value]],
    );
  if (scenario.parameters) scenario.parameters = Object.fromEntries(dotted(scenario.parameters, ""));
  // As the reader does, where a file lists no members.
  const shocked = [...new Set((scenario.shock ?? []).flatMap((item) => item.member ?? []))];
  if (![scenario.members ?? []].flat().length) put(scenario, "members", shocked);
  state.scenario = scenario;
}

// In a model of members, a forecast is that of the first one, unless it names another.
export function forecastOwner() {
  const { forecast, members } = state.scenario;
  return forecast && (forecast.member ?? [members].flat()[0]);
}

export const axis = () => state.view?.cases[0] ?? { start: 1, dated: false };

// Quarters are counted as 4 x year + quarter - 1 where there are dates, and else from 1.
export const quarterName = (count, dated) => (dated ? `${Math.floor(count / 4)}Q${(count % 4) + 1}` : `quarter ${count}`);

export function changeParameter(name) {
  const { parameters } = state.model;
  if (!(name in (state.scenario.parameters ?? {}))) putWithin("parameters", name, parameters[name].value);
  reshaped(`parameter ${name}`);
}
