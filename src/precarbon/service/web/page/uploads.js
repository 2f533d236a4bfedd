// Turns files into a revision. Where a name is new to the building, it asks what the file is.
import { get, post } from "./api.js";
import { fill, h, tell } from "./dom.js";

const isDesign = (file) => /\.(toml|dxf)$/i.test(file.name);
const key = (name) => name.trim().normalize().toLowerCase();
export const inWords = (names) => new Intl.ListFormat("en-GB").format(names);

async function newestNames(projectId) {
  return (await get(`/projects/${projectId}`)).revisions.at(-1)?.models.map((each) => each.name) ?? [];
}

// Gives the fields that say what becomes of the `others`, or null if the user thinks better of it.
function ask(fresh, others) {
  const isOne = fresh.length === 1, them = isOne ? "it" : "them";
  return new Promise((resolve) => {
    const dialog = h("dialog#placing", { onclose: () => (dialog.remove(), resolve(null)) });
    const option = (fields, label, note) => h("button", { onclick: () => (resolve(fields), dialog.close()) }, h("b", label), h(".note", note));
    const successors = isOne && others.length > 1 && others.map((name) => option({ mode: "add", remove: name }, `Replace ${name}`, "It is a new version of that model. The others stay."));
    document.body.append(fill(dialog,
      h("h2", `${inWords(fresh)} ${isOne ? "is" : "are"} new to this building`),
      h(".options.short",
        option({ mode: "add" }, `Add ${them} to the building`, `It is counted together with ${inWords(others)}, and what they share is counted once.`),
        successors,
        option({ mode: "replace" }, others.length > 1 ? `Replace all ${others.length} models` : `Replace ${others[0]}`, "The new revision has only what you send now.")),
      h(".row.apart", h("span.note", "Earlier revisions stay as they are."), h("button.quiet", { onclick: () => dialog.close() }, "Cancel"))));
    dialog.showModal();
  });
}

async function addModels(projectId, files) {
  const held = await newestNames(projectId), sent = files.map((file) => file.name);
  const lacking = (names, among) => names.filter((name) => !among.map(key).includes(key(name)));
  const [fresh, others] = [lacking(sent, held), lacking(held, sent)];
  const fields = fresh.length && others.length ? await ask(fresh, others) : { mode: "add" };
  if (!fields) return;
  const { number, models } = await post(`/projects/${projectId}/revisions`, { file: files, ...fields });
  const kept = lacking(models.map((each) => each.name), sent);
  if (kept.length) tell(`Revision ${number} has the new ${inWords(sent)}, and keeps ${inWords(kept)}.`);
}

// A frame file or a plan is designed, and all else is one revision. Gives the tab that shows it.
export async function addFiles(projectId, files) {
  const models = files.filter((file) => !isDesign(file));
  if (models.length) await addModels(projectId, models);
  for (const file of files.filter(isDesign)) await post("/jobs", { kind: "optimise", project: projectId, file });
  return models.length ? "carbon" : "improve";
}

// Gives the new revision, or null. The server says when it cannot tell which model the result is.
export async function adopt(job) {
  const send = (fields) => post(`/projects/${job.project_id}/revisions`, { job: job.id, note: `Lighter frame of ${job.name}`.slice(0, 1000), ...fields });
  try {
    return await send({});
  } catch (error) {
    if (error.status !== 409) throw error;
    const held = await newestNames(job.project_id), fields = held.length ? await ask(["The lighter frame"], held) : { mode: "replace" };
    return fields && send(fields);
  }
}
