// The dialog that shows how a table is read, and reads it again after each correction.
import { send } from "./api.js";
import { draft } from "./corrections.js";
import { fill, h, select, tell } from "./dom.js";
import { sheetTable } from "./sheet.js";
import { counted, forPage, inWords } from "./wording.js";

const KINDS = [["bill", "a bill of quantities"], ["pieces", "a piece list"]];
const MARKS = [["", "work it out"], [".", "point: 1,250.5"], [",", "comma: 1.250,5"]];
const PER_PIECE = [["", "work it out"], ["true", "figures are for one piece"], ["false", "figures are for the row"]];
const PASSED = { sum: "sum", heading: "heading", deduction: "deduction", "part of another row": "continued row", "not read": "unread row" };

function tally({ kind, fates, pieces }) {
  if (kind === "pieces") return `This is a list of ${counted(pieces, "piece")}, so it gets a load plan.`;
  const left = fates["left out"], others = Object.keys(PASSED).filter((fate) => fates[fate]).map((fate) => counted(fates[fate], PASSED[fate]));
  return [
    `It has ${counted((fates.quantity ?? 0) + (fates.activity ?? 0), "row")} to assess.`,
    left && `${counted(left, "row")} will be left out.`, others.length && `Not counted as rows of their own: ${inWords(others)}.`,
  ].filter(Boolean).join(" ");
}

function verdict(preview) {
  if (preview.error) return h("p.banner.poor", forPage(preview.error));
  return h(preview.fates["left out"] ? "p.banner.doubtful" : "p.banner", tally(preview));
}

const notes = ({ notes: all, more_notes: more }, open) => all.length > 0 &&
  h("details", { open }, h("summary#notes", `Notes on the reading (${all.length + more})`), h("ul.note", all.map((each) => h("li", forPage(each))), more > 0 && h("li", `And ${more} more.`)));

const firstSheet = ({ sheets, error }) =>
  (sheets.find((each) => error?.includes(`, sheet '${each.name}'`)) ?? sheets.find((each) => each.is_read) ?? sheets[0]).name;

// `source` holds the fields that name the table, and `lenders` are other tables with corrections.
// Gives the preview that the user accepts, one of no `kind` if it is no table, or null.
export async function review(source, { name, action = null, lenders = [] }) {
  tell(`Reading ${name} …`, false, true);
  const first = await send("/tables/preview", source).finally(() => tell(""));
  return first.kind ? new Promise((resolve) => open(source, first, action, lenders, resolve)) : first;
}

function open(source, first, action, lenders, resolve) {
  let preview = first, said = draft(first.choice), kind = first.kind, viewed = firstSheet(first), wanted = null, isReading = false, isTouched = false;
  const dialog = h("dialog#preview", { "aria-labelledby": "preview-title", onclose: () => (dialog.remove(), resolve(null)) });
  const status = h("#verdict", { role: "status" }), body = h(""), origin = h("span.row.note"), busy = h("span.note");
  const accept = h("button.primary", { onclick: () => (resolve(preview), dialog.close()) });

  // One request at a time: what is changed meanwhile is sent next, and the stale answer is dropped.
  async function read(entry, isNewStart = false) {
    [wanted, isTouched] = [{ entry, isNewStart }, true];
    if (isNewStart) said = draft(entry);
    if (isReading) return;
    setReading(true);
    while (wanted && dialog.open) {
      const asked = wanted;
      const answer = await send("/tables/preview", { ...source, kind, corrections: JSON.stringify(asked.entry) })
        .catch((error) => ({ ...preview, error: error.message, isUnanswered: true }));
      if (asked !== wanted) continue;
      [preview, wanted] = [answer, null];
      if (asked.isNewStart) (said = draft(answer.choice)), showOptions();
    }
    setReading(false);
    show();
  }

  function setReading(is) {
    isReading = is;
    accept.disabled = is || Boolean(preview.error);
    status.classList.toggle("stale", is);
    dialog.setAttribute("aria-busy", is);
    fill(busy, is && "Reading it again …");
  }

  const set = (key, value) => (said.set(key, value), read(said.entry()));
  const give = (...edit) => (said.give(...edit), read(said.entry()));
  const kindSelect = select("This table is", KINDS, kind, () => ((kind = kindSelect.value), read({}, true)));
  const mark = select("Decimal mark", MARKS, "", () => set("decimal_mark", mark.value || null));
  const each = select("Beside a count", PER_PIECE, "", () => set("per_piece", JSON.parse(each.value || "null")));
  const header = h("input", { type: "number", min: 0, max: 200, step: 1, oninput: () => header.validity.valid && set("header_row", header.value ? Number(header.value) : null) });
  const field = (label, control) => h("label.field", h("span.note", label), control);

  function showOptions() {
    const { decimal_mark, per_piece, header_row } = preview.choice;
    [mark.value, each.value, header.value] = [decimal_mark ?? "", String(per_piece ?? ""), header_row ?? ""];
  }

  function sheetChoice() {
    const chosen = preview.choice.sheets?.map((name) => name.trim().toLowerCase());
    const boxes = preview.sheets.map((sheet, k) => h(`input#sheet-${k}`, {
      type: "checkbox", checked: chosen?.includes(sheet.name.trim().toLowerCase()) ?? sheet.is_read, indeterminate: !chosen && Boolean(preview.error),
      onchange: () => set("sheets", preview.sheets.filter((_, at) => boxes[at].checked).map((own) => own.name)),
    }));
    const shown = select("Show the sheet", preview.sheets.map(({ name }) => [name, name]), viewed, () => ((viewed = shown.value), isReading || show()));
    shown.id = "viewed";
    return [
      h("fieldset.row", h("legend.note", "Sheets to read. Corrections hold for all of them."), preview.sheets.map((sheet, k) => h("label", boxes[k], " ", sheet.name))),
      h("p", h("label", "Show the sheet ", shown)),
    ];
  }

  function show() {
    const sheet = preview.sheets.find((own) => own.name === viewed) ?? preview.sheets[0];
    const focused = document.activeElement, { scrollLeft = 0, scrollTop = 0 } = byId("sheet") ?? {};
    const start = (id, label, entry) => h(`button#${id}.quiet`, { onclick: () => read(entry, true) }, label);
    header.placeholder = sheet.header_row || "none";
    fill(accept, action ?? (kind === "pieces" ? "Plan the loads" : "Assess"));
    fill(status, verdict(preview), preview.isUnanswered && h("p", h("button#again", { onclick: () => read(said.entry()) }, "Try again")));
    fill(origin, preview.is_corrected
      ? [!isTouched && "It is read with the corrections that were kept for it.", start("undo", "Undo all corrections", {})]
      : kind === "bill" && lenders.map((lender, k) => start(`lend-${k}`, `Use the corrections of ${lender.name}`, lender.corrections)));
    fill(body, preview.sheets.length > 1 && sheetChoice(), sheetTable(sheet, preview, give), notes(preview, body.querySelector("details")?.open ?? kind === "pieces"));
    byId("sheet").scrollTo(scrollLeft, scrollTop);
    if (!focused.isConnected) (byId(focused.id) ?? byId("sheet")).focus({ preventScroll: true });
  }

  document.body.append(fill(dialog,
    h("h2#preview-title", `How ${first.file} is read`), status,
    h(".middle", h(".row.choices", !source.kind && field("This table is", kindSelect), field("Header row (0 for none)", header), field("Decimal mark", mark), field("Beside a count", each)), origin, body),
    h(".row.foot", busy, h("button.quiet", { onclick: () => dialog.close() }, "Cancel"), accept)));
  showOptions();
  setReading(false);
  accept.autofocus = !first.error;
  show();
  dialog.showModal();
}
