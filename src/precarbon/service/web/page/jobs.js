// A job as a card: its progress, and then its verdict and its files.
import { change, may } from "./api.js";
import { changeList } from "./changes.js";
import { acting, amount, chip, day, fill, h, redraw, tonnes } from "./dom.js";
import { findings } from "./structure.js";
import { adopt } from "./uploads.js";
import { counted, forPage, inWords } from "./wording.js";

const TITLES = {
  assess: "Assessment", check: "Check", optimise: "Lighter frame", transport: "Load plan", uncertainty: "Uncertainty",
  compare: "Comparison", scenarios: "Scenarios", "import-factors": "Import",
};
const FILES = {
  "report.html": "Open the report", "schedule.xlsx": "Workbook", "model.ifc": "IFC", "revit.json": "For Revit", "ledger.csv": "Ledger",
  "changes.xlsx": "Change list", "frame.xlsx": "Frame workbook", "loads.xlsx": "Load lists",
  "loading-sheets.html": "Loading sheets", "comparison.xlsx": "Workbook", "uncertainty.xlsx": "Workbook",
  "scenarios.xlsx": "Workbook", "lcax.json": "LCAx", "lower-carbon-mapping.csv": "Lower-carbon mapping",
};

export const isActive = (job) => ["queued", "running"].includes(job?.status);

export const apartStatement = ({ models_apart: names = [] }) =>
  names.length > 0 && `${inWords(names)} ${names.length > 1 ? "do" : "does"} not line up with the other models, so what they have in common is counted twice.`;

export function downloads(job) {
  const names = Object.keys(FILES).filter((name) => job.files.some((file) => file.name === name));
  const labelOf = (name) => (name === "model.ifc" && job.kind === "optimise" && job.summary.saving_kg > 0 ? "Lighter model (IFC)" : FILES[name]);
  return names.map((name) =>
    h(name === "report.html" ? "a.button.primary" : "a.button", { href: job.link + name, target: name.endsWith(".html") ? "_blank" : "", rel: "noopener" }, labelOf(name)));
}

export function progress(job) {
  const stage = job.status === "queued" ? "Waiting for its turn" : job.stage;
  return [h(".note", `${stage}${job.attempts > 1 ? ", after an interruption" : ""} …`), h("progress", { "aria-label": stage || "Progress", ...(job.done ? { value: job.done } : {}) })];
}

export const assessAgain = (project, label) =>
  h("button", { disabled: !may("write"), onclick: acting(() => change("POST", `/projects/${project.id}/assess`)) }, label);

export const cancelButton = (job) =>
  h("button.quiet", { disabled: !may("write"), onclick: acting(() => change("POST", `/jobs/${job.id}/cancel`)) }, "Cancel");

// A summary that an earlier release stored has none of these.
function loads({ verdict: beside, shared_trucks: shared = [], more_shared_trucks: more, readings = [] }) {
  const truck = ({ number, kinds, storeys, load_t }) => {
    const named = storeys.filter(Boolean);
    return h("li", `Truck ${number} takes ${amount(load_t)} t (${inWords(kinds)})${named.length ? ` for ${inWords(named)}` : ""}.`);
  };
  return [
    beside && h("p", beside),
    shared.length > 0 && h("details.shared", h("summary", `Shared trucks (${shared.length + more})`), h("ul", shared.map(truck), more > 0 && h("li", `The load lists have ${more} more.`))),
    readings.length > 0 && h("details", h("summary", "How the list was read"), h("ul", readings.map((each) => h("li", each)))),
  ];
}

const warningGroup = ({ title, count, examples }) =>
  (count === 1 ? `${title}: ${forPage(examples[0])}` : [`${title} (${count})`, h("ul", examples.map((each) => h("li", forPage(each))))]);

function verdict(job, isNewest) {
  const { kind, summary } = job;
  const counts = Object.entries(summary.element_counts ?? {}).map(([what, count]) => `${count} ${what}`);
  const total = `${tonnes(summary.gwp_kg)} t CO₂e`, isUnsound = summary.is_feasible === false || summary.is_complete === false || summary.shares_nothing;
  const headline = {
    transport: () => `${counted(summary.trucks, "truck")}, ${total}. ${summary.statement}`,
    uncertainty: () => `${total}, with a 95 % interval of ${summary.interval_kg.map(tonnes).join(" to ")} t.`,
    scenarios: () => "The report sets the options side by side.",
    assess: () => `${total} (${summary.modules_in_total}).`,
    "import-factors": () => `${summary.added} added, ${summary.changed} changed, ${summary.unchanged} unchanged and ${summary.skipped.length} skipped.`,
  }[kind]?.() ?? summary.statement;
  const warnings = summary.warning_groups?.map(warningGroup) ?? (summary.warnings ?? [...summary.skipped, ...summary.notes]).map(forPage);
  return [
    h(isUnsound ? "p.verdict.missing" : "p.verdict", h("b", forPage(headline))),
    summary.basis && ["check", "optimise"].includes(kind) && h("p.basis", forPage(summary.basis)),
    kind === "transport" && loads(summary),
    summary.coverage?.is_poor && h("p.missing", summary.coverage.statement),
    apartStatement(summary) && h("p.missing", apartStatement(summary)),
    counts.length > 0 && h("p", `Elements: ${counts.join(", ")}.`),
    summary.saving_kg > 0 && h("p.note", "The design is preliminary until an engineer checks it."),
    kind === "check" && h("p.note", "The check is preliminary until an engineer confirms it."),
    changeList(job, isNewest), findings(job),
    warnings.length > 0 && h("details", { open: kind === "compare" }, h("summary", `Warnings (${warnings.length})`), h("ul", warnings.map((each) => h("li", each)))),
  ];
}

function adoptButton(job) {
  const onclick = acting(async () => {
    if (await adopt(job)) location.hash = `#/projects/${job.project_id}/revisions`;
  });
  return job.summary.saving_kg > 0 && job.files.some((file) => file.name === "model.ifc") && h("button", { onclick, disabled: !may("write") }, "Keep as a new revision");
}

function drawCard(card, job, isNewest) {
  const remove = acting(() => confirm("Remove this job and its files?") && change("DELETE", `/jobs/${job.id}`));
  card.bar ??= h("");
  fill(card.bar, isActive(job) && progress(job));
  redraw(card, [job.status, job.link], () => [
    h(".row.apart", h("span", h("b", `${TITLES[job.kind]}: ${job.name} `), chip(job.status)),
      h("span.note", day(job.created_at), isActive(job) ? cancelButton(job) : may("write") && h("button.quiet", { onclick: remove }, "Remove"))),
    card.bar, job.error && h("p.missing", forPage(job.error)),
    job.summary && [verdict(job, isNewest), h(".row", downloads(job), adoptButton(job))],
  ]);
}

export function drawJobs(node, jobs) {
  node.cards ??= {};
  for (const job of jobs) drawCard((node.cards[job.id] ??= h(".job")), job, job === jobs[0]);
  redraw(node, jobs.map((job) => job.id), () => jobs.map((job) => node.cards[job.id]));
}
