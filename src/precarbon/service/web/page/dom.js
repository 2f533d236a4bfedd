// Builds elements. Text only ever becomes a text node, never markup.
export function h(selector, ...rest) {
  const [, tag, id, classes] = selector.match(/^(\w*)(?:#([\w-]+))?((?:\.[\w-]+)*)$/);
  const node = document.createElement(tag || "div");
  if (id) node.id = id;
  node.classList.add(...classes.split(".").filter(Boolean));
  for (const [name, value] of Object.entries(rest[0]?.constructor === Object ? rest.shift() : {})) {
    if (name.startsWith("aria-")) value && node.setAttribute(name, value);
    else node[name] = value;
  }
  return fill(node, rest);
}

export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((each) => each || each === 0));
  return node;
}

// Draws a part again only when its facts change, so that typing and the 3D view are left alone.
export function redraw(node, facts, build) {
  const signature = JSON.stringify(facts);
  if (node.signature === signature) return false;
  node.signature = signature;
  fill(node, build());
  return true;
}

let fading;
export function tell(text, isBad = false, isLasting = isBad) {
  const toast = byId("toast");
  clearTimeout(fading);
  fill(toast, text, isBad && h("button.quiet", { onclick: () => tell("") }, "Close"));
  Object.assign(toast, { hidden: !text, className: isBad ? "bad" : "" });
  if (text && !isLasting) fading = setTimeout(() => tell(""), 6000);
}

// An event handler that cannot be started twice, and that shows what went wrong.
export const acting = (act) => async (event) => {
  const source = event?.submitter ?? event?.currentTarget ?? {};
  event?.preventDefault?.();
  if (source.isBusy) return;
  source.isBusy = true;
  try {
    await act(event);
  } catch (error) {
    tell(error.message, true);
  }
  source.isBusy = false;
};

export function chooser(selector, label, options, use) {
  const { accept = "", multiple = false, disabled = false } = options;
  const input = h("input", { type: "file", hidden: true, accept, multiple });
  input.onchange = acting(() => {
    const files = [...input.files];
    input.value = "";
    return files.length && use(files);
  });
  return [h(selector, { type: "button", disabled, onclick: () => input.click() }, label), input];
}

export function select(label, pairs, chosen, onchange = null) {
  const options = pairs.map(([value, text]) => h("option", { value, selected: value === chosen }, text));
  return h("select", { "aria-label": label, onchange }, options);
}

// A header that ends in "#" is that of a column of numbers.
export function table(id, headers, rows) {
  const cell = (tag) => (content, k) => h(headers[k].endsWith("#") ? tag : `${tag}.words`, content);
  const head = h("tr", headers.map((header) => header.replace(/#$/, "")).map(cell("th")));
  return h(".scroll", h(`table#${id}`, h("thead", head), h("tbody", rows.map((row) => h("tr", row.map(cell("td")))))));
}

export const figure = (id, label, value, unit, note) =>
  h(`#${id}.figure`, h(".label", label), h(".value", value, " ", h("span", unit)), h(".note", note));
export const heading = (...children) => h("header", h(".page", children));
export const chip = (state, text = state) => h(`span.chip.${state}`, text);
export const amount = (value) => (value === null || value === undefined ? "–" : shown(value));
export const tonnes = (kg) => amount(kg === null || kg === undefined ? null : kg / 1000);
export const percent = (share) => `${(100 * share).toFixed(Math.abs(share) < 0.1 ? 1 : 0)} %`;
// As the report words a share: never 100 % for what falls short of all.
export const exactPercent = (share) => `${Number(Math.min(100 * share, share > 1 - 1e-9 ? 100 : 99.9).toFixed(1))} %`;
export const day = (time) => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
