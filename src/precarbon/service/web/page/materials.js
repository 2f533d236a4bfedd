// The Materials tab: each name's match, and a dialog to correct it.
import { call, get, may, session } from "./api.js";
import { acting, amount, chip, fill, h, redraw, table } from "./dom.js";
import { searchBox } from "./factors.js";
import { isActive } from "./jobs.js";

const USABLE = ["material", "window", "door", "component"];
const STATES = { unmatched: "no factor", doubtful: "check it", sure: "matched", chosen: "your choice" };

export const isProposed = (match) => Boolean(match.proposal && match.name && !match.choice);

function pick(project, match, use) {
  const list = h(".options"), dialog = h("dialog", { onclose: () => dialog.remove() });
  const option = (selector, factor, ...words) => h(selector, { onclick: acting(() => (dialog.close(), use(factor, words[0]))) }, words);
  const input = searchBox(() => project.library, (found) => {
    const usable = found.filter((each) => USABLE.includes(each.kind));
    const figure = (each) => `${amount(each.impacts.GWP?.["A1-A3"])} kg CO₂e/${each.unit} · ${each.source}`;
    fill(list, usable.map((each) => option("button", each.id, each.name, h(".note", figure(each)))), !usable.length && h("p.note", "Nothing fits. Try one word, such as concrete."));
  });
  document.body.append(fill(dialog,
    h("h2", `What is “${match.name}”?`), input, list,
    h(".row", option("button", "exclude", "Leave it out"), option("button", "", "Match by name"), h("button.quiet", { onclick: () => dialog.close() }, "Cancel"))));
  dialog.showModal();
}

export function materialsTab() {
  const node = h("section");
  let pending = {};

  function show(facts) {
    const { project, job, view } = facts;
    if (!isActive(facts.revision?.assessment)) pending = {};
    // Each choice is a name, a factor and its label. Together they are one change.
    async function store(choices) {
      const path = `/projects/${project.id}/mapping`, old = new Map(Object.entries(await get(path)));
      await call("PATCH", path, Object.fromEntries(choices.map(([name, factor]) => [name, { ...old.get(name), factor }])));
      pending = { ...pending, ...Object.fromEntries(choices.map(([name, , label]) => [name, label])) };
      await session.refresh();
    }
    const disabled = !may("write"), proposed = view?.matches.filter((each) => isProposed(each) && !Object.hasOwn(pending, each.name)) ?? [];
    const accept = (selector, label, matches) =>
      h(selector, { disabled, onclick: acting(() => store(matches.map((each) => [each.name, each.proposal, each.proposal_label ?? each.proposal]))) }, label);
    const row = (match) => {
      const waiting = Object.hasOwn(pending, match.name) && pending[match.name], isOpen = proposed.includes(match);
      const correct = () => pick(project, match, (factor, label) => store([[match.name, factor, label]]));
      const proposal = isOpen && [h("", h("b", "Proposed: "), match.proposal_label ?? match.proposal), h(".note", match.proposal_reason)];
      return [
        match.name || h("i", "no name"), waiting ? chip("chosen", "updating") : chip(match.state, STATES[match.state]),
        waiting || [match.state !== "unmatched" && match.label, h(".note", match.reason), proposal], amount(match.volume_m3), match.elements,
        [isOpen && [accept("button", "Accept", [match]), " "], match.name && h("button", { disabled, onclick: correct }, match.state === "unmatched" ? "Choose" : "Change")],
      ];
    };
    redraw(node, [job?.id, pending], () => [
      h("h2", "Materials and their factors"),
      view ? [
        h("p.note", "A material with no factor is missing from the total. A choice holds for every revision of this project, and for the whole team."),
        proposed.length > 0 && h("#proposals.banner.doubtful.row.apart",
          `${proposed.length === 1 ? "One material has" : `${proposed.length} materials have`} a proposed factor. A proposal is not counted until you accept it.`,
          accept("button.primary", "Accept all", proposed)),
        table("matches", ["In the model", "Match", "Factor", "m³#", "Elements#", "#"], view.matches.map(row)),
      ] : "They are listed once a model has been assessed.",
    ]);
  }
  return { node, show };
}
