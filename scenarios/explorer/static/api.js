// Talks to the server. Every failure is thrown as a Fault that can be shown.

export class Fault extends Error {
  constructor({ message, hint, item, where }) {
    super(message);
    Object.assign(this, { hint, item, where });
  }
}

// JSON has no infinity, which a scenario may hold as an open limit.
export const encoded = (value) =>
  JSON.stringify(value, (_, v) => (Math.abs(typeof v === "number" && v) === Infinity ? { $infinite: Math.sign(v) } : v));
export const decoded = (text) => JSON.parse(text, (_, v) => (v?.$infinite ? v.$infinite * Infinity : v));

async function post(question, options) {
  let reply;
  try {
    reply = await fetch(`/api/${question}`, { method: "POST", ...options });
  } catch {
    throw new Fault({
      message: "The explorer does not answer.",
      hint: "If it was stopped, run base-model explore again.",
    });
  }
  if (!reply.ok) throw new Fault((await reply.json()).error);
  return reply;
}

const postJson = (question, body) =>
  post(question, { headers: { "Content-Type": "application/json" }, body: encoded(body) });

export const ask = async (question, body = {}) => decoded(await (await postJson(question, body)).text());

export async function send(question, files) {
  const body = new FormData();
  for (const file of files) body.append("files", file);
  return decoded(await (await post(`files/${question}`, { body })).text());
}

export async function download(scenario, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await (await postJson("download", { scenario, name })).blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
