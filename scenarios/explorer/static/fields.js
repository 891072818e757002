// The form's controls. Each has a `key`, by which it gets the focus back when the form is rebuilt.

import { html } from "./dom.js";
import { edited, reshaped } from "./state.js";

export const field = (label, control, wide = false) =>
  html("label", { class: wide ? "field wide" : "field" }, html("span", {}, label), control);

// `options` are [value, text] pairs, or [heading, pairs]. A value from a file that is not among
// them is added, so that the form never shows anything but what runs.
export function choice(key, value, options, set, attributes = {}) {
  const values = [];
  const option = ([own, text]) =>
    Array.isArray(text)
      ? html("optgroup", { label: own }, text.map(option))
      : html("option", { value: typeof own === "object" ? JSON.stringify(own) : (own ?? "") }, values.push(own) && text);
  const select = html("select", { "data-key": key, ...attributes }, options.map(option));
  let place = values.findIndex((own) => JSON.stringify(own) === JSON.stringify(value));
  if (place < 0) {
    select.append(option([value, plain(value)]));
    place = values.length - 1;
  }
  select.selectedIndex = place;
  select.addEventListener("change", () => reshaped(set(values[select.selectedIndex]) ?? undefined));
  return select;
}

export function plain(value) {
  if (Array.isArray(value)) return value.map(plain).join(", ");
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "object") return String(value);
  return Object.entries(value).map(([key, entry]) => `${key.replaceAll("_", " ")}: ${plain(entry)}`).join(", ");
}

// A decimal comma is understood, except where it could separate thousands.
function parsed(text) {
  const tidy = text.trim().replace(/^[−–]/, "-");
  if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(tidy) || !/^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(tidy)) return NaN;
  return Number(tidy.replace(",", "."));
}

// With `many`, several numbers may be given, with spaces or semicolons between them.
export function number(key, value, set, { whole, optional, many, ...attributes } = {}) {
  const input = html("input", { "data-key": key, class: "number", value: [value ?? []].flat().join("; "), ...attributes });
  input.addEventListener("input", () => {
    const text = input.value.trim();
    const parts = many ? text.split(/\s*;\s*|\s+(?!\d{3}\b)/).filter(Boolean) : [text];
    const numbers = parts.map(parsed);
    const isValid = text ? parts.length && numbers.every(whole ? Number.isSafeInteger : Number.isFinite) : optional;
    const wanted = whole ? "a whole number, such as 8" : "a number, such as 0.5 or -1200";
    input.setCustomValidity(isValid ? "" : wanted);
    if (isValid) set(!text ? undefined : numbers.length > 1 || text.endsWith(";") ? numbers : numbers[0]);
    edited();
  });
  return input;
}

// A number with a slider, whose range is set by the usual size and the present one.
export function sliding(key, value, usual, set, label) {
  const reach = 10 ** Math.floor(Math.log10(Math.abs(usual) || 1));
  const limit = Math.max(3 * Math.ceil(Math.abs(usual) / reach || 1), Math.ceil(Math.abs(value) / reach) || 0) * reach;
  const slider = html("input", {
    type: "range", min: -limit, max: limit, step: reach / 10, value, "aria-label": `${label}, as a slider`, "data-key": `${key} slider`,
  });
  const input = number(key, value, (size) => {
    set(size);
    if (typeof size === "number") slider.value = size;
  }, { many: true, "aria-label": label });
  slider.addEventListener("input", () => {
    input.value = slider.value;
    input.dispatchEvent(new Event("input"));
  });
  return [input, slider];
}

export const text = (key, value, set, attributes = {}) =>
  html("input", {
    "data-key": key,
    value,
    onchange: ({ target }) => {
      set(target.value.trim());
      edited();
    },
    ...attributes,
  });

// Type to search `options`, a list of [name, description, other names]; picking one empties the field again.
export function finder(key, placeholder, options, pick) {
  const matches = html("ul", { class: "matches" });
  const input = html("input", { type: "search", "data-key": key, placeholder, "aria-label": placeholder });
  input.addEventListener("input", () => {
    const query = input.value.toLowerCase().trim();
    const words = query.split(/[\s_.]+/).filter(Boolean);
    const isMeant = ([name, , others = []]) => [name, ...others].includes(words.join("_")) || name === query;
    const found = options
      .filter((option) => words.length && words.every((word) => option.join(" ").toLowerCase().includes(word)))
      .sort((a, b) => isMeant(b) - isMeant(a));
    const row = ([name, about]) =>
      html("li", {}, html("button", { type: "button", onclick: () => pick(name) }, about, html("code", {}, name)));
    const none = words.length && !found.length ? [html("li", { class: "quiet" }, "Nothing has these words.")] : [];
    matches.replaceChildren(...found.slice(0, 50).map(row), ...none);
  });
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    matches.querySelector("button")?.click();
  });
  return html("div", { class: "finder" }, input, matches);
}

const opened = new Map();

// A part that folds away, and stays as the user left it when the form is rebuilt.
export function folding(key, summary, isOpen, ...children) {
  const details = html("details", { open: opened.get(key) ?? isOpen, "data-part": key }, html("summary", {}, summary), children);
  details.firstChild.addEventListener("click", () => opened.set(key, !details.open));
  return details;
}

export function reveal(element) {
  for (let part = element.closest("details"); part; part = part.parentElement.closest("details")) {
    part.open = true;
    opened.set(part.dataset.part, true);
  }
}
