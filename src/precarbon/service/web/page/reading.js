// How a revision's tables were read, on the Carbon tab, and the way to correct that.
import { change, may } from "./api.js";
import { acting, h } from "./dom.js";
import { review } from "./preview.js";
import { isTable } from "./uploads.js";
import { roleInWords } from "./wording.js";

const column = ({ letter, header, role, unit }) =>
  h(role ? "li" : "li.unread", h("b", header || `Column ${letter}`), h(".note", role ? `${roleInWords(role)}${unit && ` in ${unit}`}` : "not read"));

const table = ({ sheet, header_row, columns }) => [
  h("p.note", sheet ? `The sheet “${sheet}” has ` : "It has ", header_row ? `its header in row ${header_row}.` : "no header."),
  h("ul.columns", columns.map(column)),
];

// A view that an earlier release stored lists no tables, and a failed assessment has no view.
export function reading({ project, revision, view, isStale }) {
  const models = revision?.models.filter((each) => isTable(each.name)) ?? [];
  function one({ name, assessed_as, corrections }) {
    const correct = acting(async () => {
      const preview = await review({ revision: revision.id, model: name, kind: "bill" }, { name, action: "Assess again" });
      if (preview?.kind) await change("PATCH", `/projects/${project.id}/revisions/${revision.id}/corrections`, { [name]: preview.is_corrected ? preview.choice : {} });
    });
    return [
      h(".row.apart", h("h3", name, Object.keys(corrections).length > 0 && ", with your corrections"), may("write") && h("button", { onclick: correct }, "Correct the reading")),
      !isStale && view?.tables?.filter((each) => each.file === assessed_as).map(table),
    ];
  }
  return models.length > 0 && h("section#reading", h("h2", `How the ${models.length > 1 ? "tables were" : "table was"} read`), models.map(one),
    view?.tables && h("p.note", "The workbook's sheet “Input rows” shows what became of every row."));
}
