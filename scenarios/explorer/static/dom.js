// Builds elements. Text only ever becomes a text node, so nothing that a user wrote is markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === false || value == null) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (text, onclick, attributes = {}) =>
  html("button", { type: "button", onclick, ...attributes }, text);

export const remover = (what, onclick) =>
  button("×", onclick, { class: "remove", "aria-label": `Remove ${what}`, title: "Remove" });

export const byId = (id) => document.getElementById(id);

export const listed = (value) => (value === undefined ? [] : [value].flat());

export function inWords(name) {
  const text = String(name).replaceAll("_", " ");
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export const unitOf = ({ unit, note }) => [unit || "difference", note].filter(Boolean).join("; ");

export function figure(value, decimals = 2, signed = false) {
  if (value == null) return "";
  const digits = Math.abs(value).toFixed(decimals);
  if (Number(digits) === 0) return digits;
  return (value < 0 ? "−" : signed ? "+" : "") + digits;
}

// Enough decimals to show two digits of a small response.
export const decimalsFor = (peak) =>
  peak < 1e-6 ? 2 : Math.min(6, Math.max(2, 1 - Math.floor(Math.log10(peak))));
