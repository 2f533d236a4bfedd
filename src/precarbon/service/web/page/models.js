// The Models tab: the files of a revision, where each lies, and what was set aside.
import { may, post } from "./api.js";
import { acting, amount, h, redraw, table, tonnes } from "./dom.js";

const metres = (offset) => offset.map((each) => Number(each.toFixed(3))).join(", ");

function place(row) {
  if (row.likely_offset_m) return h("span.missing", `Does not line up. The likely offset is ${metres(row.likely_offset_m)} m${row.likely_rotation_deg ? `, after a turn of ${row.likely_rotation_deg}°` : ""}.`);
  if (!row.offset_m.some(Boolean) && !row.rotation_deg) return "As exported";
  return `Moved by ${metres(row.offset_m)} m${row.rotation_deg ? `, and turned by ${Number(row.rotation_deg.toFixed(3))}°` : ""}`;
}

function writtenBack(job, folder) {
  const prefix = folder ? `${folder}/` : "";
  return Object.entries({ "model.ifc": "IFC", "revit.json": "For Revit" })
    .filter(([name]) => job.files.some((file) => file.name === prefix + name))
    .map(([name, label]) => h("a.button", { href: job.link + (prefix + name).split("/").map(encodeURIComponent).join("/") }, label));
}

function listing({ project, revision, job, view, isStale }) {
  const isSet = revision.models.length > 1, isNewest = revision === project.revisions.at(-1);
  const row = ({ name, assessed_as }) => {
    const found = view?.source_models?.find((each) => each.name === assessed_as);
    const remove = acting(() => post(`/projects/${project.id}/revisions`, { remove: name, note: `Without ${name}` }));
    return [
      [name, name !== assessed_as && h(".note", `${assessed_as} in results and settings`)],
      ...(isSet ? [found && place(found), amount(found?.volume_m3), amount(found?.counted_m3), tonnes(found?.gwp_kg)] : []),
      [job && !isStale && (!isSet || found?.folder) && writtenBack(job, found?.folder),
        isSet && isNewest && may("write") && h("button.quiet", { onclick: remove }, "Take out")],
    ];
  };
  const figures = isSet ? ["Place", "m³ modelled#", "m³ counted#", "t CO₂e#"] : [];
  return h("section", h("h2", `The ${isSet ? "models" : "model"} of revision ${revision.number}`),
    table("models", ["Model", ...figures, "With its results#"], revision.models.map(row)),
    h("p.note", "Files that are dropped together are one building. A later file with the name of a model, in any letter case, replaces that model and keeps the others. ",
      "For a new name you choose whether it is added or replaces. Each such change, and taking a model out, makes a new revision from the newest one."),
    job?.summary.not_applied?.length > 0 && h("p.note", `The settings under [combine] also name ${job.summary.not_applied.join(", ")}, which only other revisions have.`));
}

function offsets({ project, view }) {
  const apart = view?.source_models?.filter((each) => each.likely_offset_m) ?? [];
  const entry = (row) => `[[combine.models]]\nfile = ${JSON.stringify(row.name)}\noffset_m = [${metres(row.likely_offset_m)}]`
    + (row.likely_rotation_deg ? `\nrotation_deg = ${row.likely_rotation_deg}` : "");
  return apart.length > 0 && h("section#offsets", h("h2", "To line them up"),
    h("p", "Export them from one origin. Or, if the offset is right, put this at the end of the ", h("a", { href: `#/projects/${project.id}/settings` }, "further settings"), ", where it holds for every revision."),
    h("pre", apart.map(entry).join("\n\n")));
}

function setAside({ view }) {
  const rows = view?.overlaps?.set_aside ?? [];
  return rows.length > 0 && h("section", h("h2", "Set aside, because another model holds the same thing"),
    table("set-aside", ["Model", "Kind", "Counted in", "Reason", "Elements#", "m³#"], rows.map((row) => [row.model, row.kind, row.counted_in_model, row.reason, row.elements, amount(row.volume_m3)])),
    h("p.note", "To count another model first, name it in ", h("code", "prefer"), " under [combine] in the settings."));
}

export function modelsTab() {
  const node = h("");
  function show(facts) {
    const { project, revision, job, isStale } = facts;
    redraw(node, [revision?.id, project.revisions.at(-1)?.id, job?.link, isStale], () =>
      (revision ? [listing(facts), offsets(facts), setAside(facts)] : h("section", "There is no model yet. Files that are dropped together are one building.")));
  }
  return { node, show };
}
