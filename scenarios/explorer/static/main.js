// Starts the page, and keeps its results in step with its form.

import { Fault, ask, decoded, download, encoded, send } from "./api.js";
import { baselineSection } from "./baseline.js";
import { byId, fill, html, listed, remover } from "./dom.js";
import { reveal } from "./fields.js";
import { showInspector } from "./inspector.js";
import { measuresSection } from "./measures.js";
import { showResults, showTables } from "./results.js";
import * as settings from "./settings.js";
import { adopt, edited, on, reshaped, state } from "./state.js";

// The keys that decide which blocks, parameters and variables there are.
const OF_THE_MODEL = ["model", "members", "calibration", "blocks", "expectations", "modalities"];
const main = document.querySelector("main");
const editor = byId("editor");
let session, mostPins, modelShown, datesShown;
let isRunning = false;
let isBehind = false;
// The scenarios so far, each with the control that made it. The last one is on show.
const steps = [];
const MOST_STEPS = 100;

// Typing in one field, or dragging one slider, is one step.
function remember(scenario) {
  const active = document.activeElement;
  const step = { text: encoded(scenario), control: active.matches("input, textarea") ? active.dataset.key : undefined };
  const last = steps.at(-1);
  if (last?.text !== step.text) {
    if (step.control && step.control === last?.control) steps.pop();
    steps.push(step);
  }
  steps.splice(0, steps.length - MOST_STEPS);
  byId("undo").disabled = steps.length < 2;
}

function undo() {
  steps.pop();
  steps.at(-1).control = undefined;
  state.scenario = decoded(steps.at(-1).text);
  byId("undo").disabled = steps.length < 2;
  document.activeElement.blur();
  reshaped();
}

// Each variable visited is an entry in the browser's history, so that its Back button works.
function walk(trail) {
  state.trail = trail;
  history.pushState(trail, "");
  refresh();
}

// The form may be rebuilt while the user types in it, so the field keeps its text and selection.
function showForm(focus) {
  const active = document.activeElement;
  const key = focus ?? (editor.contains(active) ? active.dataset.key : undefined);
  const typed = !focus && key && active.matches("textarea, input:not([type=range])") && [active.value, active.selectionStart, active.selectionEnd];
  fill(editor, settings.titleFields(), measuresSection(), settings.expectationsSection(), baselineSection(), settings.restSection(),
    settings.parametersSection(), settings.isEuroArea() && settings.debtSection(), settings.modelSection(), settings.textSection());
  const control = [...editor.querySelectorAll("[data-key]")].find(({ dataset }) => dataset.key === key);
  if (!control) return;
  reveal(control);
  control.focus({ preventScroll: !focus });
  if (typed && control.value !== typed[0]) {
    control.value = typed[0];
    for (const kind of ["input", "change"]) control.dispatchEvent(new Event(kind));
  }
  if (typed) control.setSelectionRange(typed[1], typed[2]);
}

// A fault `isPassing` if the results on show still hold, as when a file would not open.
function showFault(fault, isPassing = false) {
  for (const card of editor.querySelectorAll("[data-item]")) card.classList.toggle("faulty", card.dataset.item === fault?.item?.join(" "));
  const where = Object.entries(fault?.where ?? {}).filter(([, value]) => value != null).map((pair) => pair.join(" "));
  fill(byId("error"), fault && html("div", { class: "message error" },
    html("p", { class: "heading" }, html("b", {}, fault.message), isPassing && remover("this message", () => showFault(null))),
    where.length > 0 && html("p", {}, `Where: ${where.join(", ")}`),
    fault.hint && html("p", {}, fault.hint)));
}

function checkForm() {
  const invalid = editor.querySelector("input:invalid");
  if (invalid) {
    const label = invalid.getAttribute("aria-label") ?? invalid.labels[0].firstChild.textContent;
    throw new Fault({ message: `${label} needs ${invalid.validationMessage}.` });
  }
  if (!state.choices.items.some((kind) => listed(state.scenario[kind]).length)) {
    throw new Fault({ message: "The scenario is empty.", hint: "Add a measure to see what it does." });
  }
}

async function run() {
  const scenario = structuredClone(state.scenario);
  document.title = [scenario.title, "base-model explorer"].filter(Boolean).join(" · ");
  sessionStorage.setItem(session, encoded({ scenario, pins: state.pins }));
  let isSolved = false;
  try {
    checkForm();
    state.view = await ask("results", { scenario, pins: state.pins.map(({ number }) => number) });
    state.pins = state.pins.filter(({ number }) => state.view.pins.includes(number) || isBehind);
    isSolved = true;
    showFault(null);
    showResults();
    if (document.activeElement !== byId("text")) byId("text").value = state.view.text;
    await showInspector(scenario);
  } catch (fault) {
    showFault(fault);
  }
  main.classList.toggle("stale", !isSolved && Boolean(state.view));
  if (!state.view) fill(byId("charts"));
  byId("pin").disabled = !isSolved || state.pins.length >= mostPins;
  if (!isBehind) await followModel(scenario);
}

// The form's lists come from the model, and its dates from the baseline.
async function followModel(scenario) {
  const model = encoded(OF_THE_MODEL.map((key) => scenario[key] ?? null));
  const dates = encoded([state.view?.cases[0].start, state.view?.scales]);
  if (model === modelShown && dates === datesShown) return;
  if (model !== modelShown) {
    // If this fails, so did the run, whose message is on show.
    const found = await ask("model", { scenario }).catch(() => null);
    if (!found) return;
    state.model = found;
    if (state.view) showTables();
  }
  [modelShown, datesShown] = [model, dates];
  const faulty = editor.querySelector(".faulty")?.dataset.item;
  showForm();
  if (faulty) editor.querySelector(`[data-item="${faulty}"]`)?.classList.add("faulty");
}

// One question at a time: changes made meanwhile are answered together, by the next.
async function refresh() {
  remember(state.scenario);
  isBehind = true;
  if (isRunning) return;
  isRunning = true;
  main.setAttribute("aria-busy", "true");
  while (isBehind) {
    isBehind = false;
    await run();
  }
  isRunning = false;
  main.setAttribute("aria-busy", "false");
}

function replaceScenario(scenario) {
  adopt(structuredClone(scenario));
  state.trail = [];
  document.activeElement.blur();
  reshaped();
}

const reporting = (action) => (argument) =>
  action(argument).catch((fault) => showFault(fault, true));

const open = reporting(async (files) => replaceScenario((await send("open", files)).scenario));

const pin = reporting(async () => {
  const scenario = structuredClone(state.scenario);
  byId("pin").disabled = true;
  const { pin: number, about } = await ask("pin", { scenario });
  const free = [..."ABCDEFGH"].map((letter) => `Pin ${letter}`).find((name) => !state.pins.some((other) => other.name === name));
  state.pins.push({ number, scenario, about, name: free });
  edited();
});

const save = reporting(async ({ target }) => {
  target.disabled = true;
  try {
    checkForm();
    await download(state.scenario, target.dataset.download);
  } finally {
    target.disabled = false;
  }
});

function listen() {
  on("edited", refresh);
  on("walked", walk);
  on("reshaped", (focus) => {
    if (steps.length) steps.at(-1).control = undefined;
    showForm(focus);
  });
  on("fault", (fault) => showFault(fault, true));
  on("open", open);
  on("restore", replaceScenario);
  on("inspect", (name) => {
    const seen = state.trail.indexOf(name);
    walk(seen < 0 ? [...state.trail, name] : state.trail.slice(0, seen + 1));
  });
  addEventListener("popstate", (event) => {
    state.trail = event.state ?? [];
    refresh();
  });
  byId("undo").addEventListener("click", undo);
  editor.addEventListener("submit", (event) => event.preventDefault());
  byId("pin").addEventListener("click", pin);
  byId("open").addEventListener("click", () => byId("files").click());
  byId("files").addEventListener("change", ({ target }) => {
    if (target.files.length) open([...target.files]);
    target.value = "";
  });
  for (const link of document.querySelectorAll("[data-download]")) link.addEventListener("click", save);
}

async function start() {
  const first = await ask("start");
  ({ session, most_pins: mostPins, choices: state.choices } = first);
  const kept = decoded(sessionStorage.getItem(session) ?? "{}");
  adopt(kept.scenario ?? first.scenario);
  state.pins = kept.pins ?? [];
  listen();
  reshaped();
}

start().catch(showFault);
