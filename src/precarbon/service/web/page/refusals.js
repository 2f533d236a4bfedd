// Follows each upload to its first result. The server takes back what it cannot read, and this
// says why: even after the page was closed meanwhile, since the browser keeps the list.
import { call, get } from "./api.js";
import { h } from "./dom.js";
import { forPage, inWords } from "./wording.js";

const KEY = "awaited-uploads";
const KNOWN = /\.(ifc|ifczip|zip|json|toml|dxf|dwg|xml|csv|tsv|txt|xls[xmb]?|ods)$/i;
const TAKEN = "precarbon reads IFC, ifcZIP, a Revit export, a table in CSV or Excel, a frame file and a DXF plan.";
const kept = () => JSON.parse(localStorage.getItem(KEY) ?? "[]");
const keep = (uploads) => localStorage.setItem(KEY, JSON.stringify(uploads));
// What another open tab sends later is for that tab to tell.
const awaited = new Set(kept());

export function follow(job, files) {
  const upload = { id: job.id, project: job.project_id, names: files.map((file) => file.name) };
  awaited.add(upload);
  keep([...kept(), upload]);
}

function tellRefusal({ names }, error) {
  // Such a name has lost its points on the server's disk.
  const strange = names.find((name) => !KNOWN.test(name) && error.startsWith(`${name.replaceAll(".", "_")} is not an IFC file`));
  const cause = strange ? `${strange} is of a kind that cannot be read. ${TAKEN}` : forPage(error);
  const banner = h(".banner.poor.row.apart", h("span", `${cause} ${names.length === 1 && cause.startsWith(names[0]) ? "It was" : `${inWords(names)} ${names.length > 1 ? "were" : "was"}`} not kept.`), h("button.quiet", { onclick: () => banner.remove() }, "Close"));
  byId("refusals").append(banner);
  scrollTo(0, 0);
}

// The projects that an upload was just taken back from.
export const refusedIn = new Set();

async function settle(upload) {
  const job = await get(`/jobs/${upload.id}`).catch((error) => (error.status === 404 ? null : Promise.reject(error)));
  if (["queued", "running"].includes(job?.status) || !awaited.delete(upload)) return;
  keep(kept().filter((each) => each.id !== upload.id));
  if (job?.status === "failed") {
    refusedIn.add(upload.project);
    tellRefusal(upload, job.error);
    await call("DELETE", `/jobs/${job.id}`).catch(() => {}); // it is in no project, so it is in no one's way
  }
}

// Says whether any upload was awaited, so that the screen is soon loaded again.
export const settleUploads = async () => (await Promise.all([...awaited].map(settle))).length > 0;
