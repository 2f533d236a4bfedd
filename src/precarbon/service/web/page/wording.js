// The core words its mends for the command line. These are the same mends, as the page offers them.
const SETTINGS = "on the Settings tab", HOST = "ask whoever runs this server for a higher limit";
const MENDS = [
  [/Say which, with --column (\w+)=LETTER or under \[\[tables\]\] in the settings/, "Choose “$1” over the column that holds it in the preview"],
  [/Add it, or name it with --column unit=LETTER/, "Choose “unit” over its column in the preview, or choose “quantity” and then a unit under it"],
  [/Add it, or name it with --column (\w+)=LETTER/, "Choose “$1” over its column in the preview, or add it to the file"],
  [/say so with --column quantity=\w+/, "choose “quantity” over it in the preview"],
  [/Add such a row above the data, or name the columns, as in --column name=B/, "Choose over each of those columns in the preview what it holds"],
  [/or set per_piece under \[\[tables\]\] in the settings/, "or say which under “Beside a count” in the preview"],
  [/To choose, list the sheets under \[\[tables\]\] in the settings/, "Tick the sheets to read in the preview"],
  [/say how to read the table under \[\[tables\]\] in the settings/, "press “Correct the reading” on the Carbon tab"],
  [/Write (\S+ without a thousands mark, or \S+ for the decimal)/, "Choose the decimal mark in the preview, or write $1"],
  [/Add the unit to their headers, as in Length \(mm\)/, "Choose the unit under a size in the preview, or add it to the headers, as in Length (mm)"],
  [/Fill in the factor column of mapping\.csv and run again with --mapping/, "Choose their factors on the Materials tab"],
  [/Read the proposals in mapping\.csv, and run again with --accept-proposals/, "Read and accept the proposals on the Materials tab"],
  [/(change the factor|onfirm them|in the bill or) in mapping\.csv/, "$1 on the Materials tab"],
  [/Choose one with --library/, `Choose one ${SETTINGS}`],
  [/(it needs|and) --floor-area/g, "$1 floor_area_m2"],
  [/--building-use/g, "building_use"],
  [/try --geometry exact/, `set geometry = "exact" ${SETTINGS}`],
  [/(with|or give) --floor-area/, `$1 floor_area_m2 ${SETTINGS}`],
  [/assess them with --combine/, "drop them together"],
  [/Assess both with one --boundary/, `Set one boundary ${SETTINGS}`],
  [/add --share-loads, or (share_loads = true under \[transport\])/, `set $1 ${SETTINGS}`],
  [/only if asked: --sweep delivery_km=50,300/, `only if asked, under [[sweeps]] ${SETTINGS}`],
  [/under \[grid\] in a --config file/, "under [grid] on a project's Settings tab"],
  [/raise --max-types/, "raise max_types under [optimise]"],
  [/or try --free/, "or try free = true under [optimise]"],
  [/--free needs a factor/, "free = true needs a factor"],
  [/--free (changes proportions and grades of a new frame\.) Add --relayout/, "free = true $1 Add relayout = true"],
  [/raise --max-(upload|unpacked)-mb|start the server with a higher --job-[\w-]+/, HOST],
];

export const forPage = (message) => MENDS.reduce((text, [old, mend]) => text.replace(old, mend), message);
export const counted = (count, thing) => `${count.toLocaleString("en-GB")} ${thing}${count === 1 ? "" : "s"}`;
export const inWords = (names) => new Intl.ListFormat("en-GB").format(names);
export const roleInWords = (role) => role.replaceAll("_", " ");
