// One sheet of a preview: a select of roles over each column, and what became of each row.
import { chip, h, select } from "./dom.js";
import { counted, roleInWords } from "./wording.js";

const OPEN = "?", LENGTHS = ["mm", "cm", "m", "in", "ft"], MASSES = ["kg", "t", "lb"];
const VOLUMES = ["m3", "l", "ft3", "yd3"], AREAS = ["m2", "ft2", "yd2"];
const UNITS = {
  quantity: [...VOLUMES, ...AREAS, "m", "ft", ...MASSES, "piece"], volume: VOLUMES, area: AREAS, mass: MASSES, total_mass: MASSES,
  ...Object.fromEntries(["length", "width", "height", "thickness", "size", "extra_length", "extra_width", "extra_height"].map((role) => [role, LENGTHS])),
};
const COLOURS = { quantity: "within", activity: "within", "left out": "over" };

function heading(column, sheet, { roles, choice }, give) {
  const { letter, header, role, unit } = column, label = header ? `column ${letter}, ${header}` : `column ${letter}`;
  const known = [...new Set([...roles, role])].filter(Boolean).map((each) => [each, roleInWords(each)]);
  const roleSelect = select(`Role of ${label}`, [[OPEN, "work it out"], ["", "not read"], ...known], role ?? OPEN,
    ({ target: { value } }) => give(column, value === OPEN ? null : value));
  const hasOwnUnits = role === "quantity" && sheet.columns.some((each) => each.role === "unit");
  const unitSelect = UNITS[role] && !hasOwnUnits && select(`Unit of ${label}`,
    [["", "unit: as written"], ...[...new Set([...UNITS[role], unit])].filter(Boolean).map((each) => [each, `in ${each}`])], unit,
    ({ target: { value } }) => give(column, role, value));
  roleSelect.id = `role-${letter}`;
  roleSelect.classList.toggle("corrected", column.chosen_as.length > 0);
  if (unitSelect) unitSelect.id = `unit-${letter}`;
  unitSelect?.classList?.toggle("corrected", Object.hasOwn(choice.units ?? {}, role));
  return h("td", roleSelect, unitSelect);
}

function outcome({ fate, reason, quantity, unit }) {
  const isCounted = COLOURS[fate] === "within" && quantity !== null;
  const figure = isCounted && `${quantity.toLocaleString("en-GB", { maximumSignificantDigits: 10 }).replaceAll(",", "\u202f")} ${unit}`;
  return fate && [chip(COLOURS[fate] ?? "passed", figure || fate), reason && h(".note", reason)];
}

export function sheetTable(sheet, preview, give) {
  const { columns } = sheet, hasFates = sheet.rows.some((row) => row.fate);
  const line = (selector, number, fate, cells) => h(selector, h("th", { scope: "row" }, number), hasFates && h("td.fate", fate), cells);
  const cell = (text, k) => h(columns[k].role === "" ? "td.unread" : "td", text);
  const row = (selector) => (each) => line(selector, each.number, outcome(each), columns.map((_, k) => cell(each.cells[k], k)));
  const unseen = [sheet.has_more_rows && `Only the first ${sheet.rows.length} rows are shown.`, sheet.more_columns > 0 && `${counted(sheet.more_columns, "further column")} cannot be shown.`];
  return [
    h("#sheet.scroll", { tabIndex: 0, role: "region", "aria-label": "The table's first rows" }, h("table",
      h("thead",
        h("tr", h("th", "Row"), hasFates && h("th", "Read as"), columns.map((each) => h("th", { scope: "col" }, each.letter))),
        line("tr.roles", "", "", columns.map((each) => heading(each, sheet, preview, give)))),
      h("tbody", sheet.above.map(row("tr.above")),
        sheet.header_row > 0 && line("tr.header", sheet.header_row, chip("passed", "header"), columns.map((each, k) => cell(each.header, k))),
        sheet.rows.map(row("tr"))))),
    h("p.note", unseen.filter(Boolean).join(" ")),
  ];
}
