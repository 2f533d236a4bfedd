// What the user has said of a table, as a [[tables]] entry laid over the one it was first read with.
export function draft(base) {
  let own = structuredClone(base);
  // A column has one edit, and the later takes a role from the earlier. So stepping through a
  // select with the arrow keys, which chooses each role in passing, leaves the others as they were.
  const edits = new Map(), aliases = new Map();

  function entry() {
    let { columns = {}, ignore = [], units = {}, ...rest } = structuredClone(own);
    for (const [name, { role, unit }] of edits) {
      const isOwn = (each) => aliases.get(name).has(each);
      for (const old of Object.keys(columns).filter((each) => isOwn(columns[each]))) delete columns[old], delete units[old];
      ignore = ignore.filter((each) => !isOwn(each));
      if (role === "") ignore.push(name);
      if (role) (columns[role] = name), delete units[role];
      if (role && unit) units[role] = unit;
    }
    return { columns, ignore, units, ...rest };
  }

  // An empty role is "not read", and null leaves it to be worked out.
  function give({ name, chosen_as }, role, unit = "") {
    aliases.set(name, new Set([name, ...chosen_as, ...(aliases.get(name) ?? [])]));
    edits.delete(name);
    edits.set(name, { role, unit });
  }

  function set(key, value) {
    own[key] = value;
    if (key !== "header_row") return;
    // The columns were named by the old header.
    edits.clear();
    own = { ...own, columns: {}, ignore: [], units: {} };
  }

  return { entry, give, set };
}
