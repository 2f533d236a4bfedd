(function drawCharts() {
  if (!byId("modules")) return;
  const data = dataOf("chart-data");
  const draw = (id, traces, layout) =>
    Plotly.newPlot(id, traces, { font: FONT, margin: { l: 10, r: 30, t: 16, b: 10 }, ...layout }, PLOT);
  const names = { type: "category", automargin: true, fixedrange: true, ticksuffix: " " };
  const amounts = { automargin: true, fixedrange: true, gridcolor: "#e8eeec" };
  const bars = (labels, kg, color, lying, name) => {
    const tonnes = kg.map((value) => value / 1000);
    return {
      type: "bar", name, marker: { color }, orientation: lying ? "h" : "v", hoverinfo: "x+y",
      x: lying ? tonnes : labels.map(plain), y: lying ? labels.map(plain) : tonnes,
      text: tonnes.map((t) => shown(Math.abs(t) < 1 ? Number(t.toPrecision(2)) : t)), textposition: "outside", cliponaxis: false, constraintext: "none",
    };
  };

  const modules = Object.keys(data.modules);
  const moduleColours = modules.map((module) => (module === "D" ? COLOURS.grey : COLOURS.main));
  // Room for the figure at the end of each bar.
  const spanning = (kg, room) => {
    const [low, high] = [Math.min(0, ...kg) / 1000, Math.max(0, ...kg) / 1000], more = room * (high - low || 1);
    return { ...amounts, range: [low < 0 ? low - more : 0, high + more] };
  };
  const moduleKg = Object.values(data.modules);
  draw("modules", [bars(modules, moduleKg, moduleColours)], { xaxis: names, yaxis: spanning(moduleKg, 0.1) });

  const where = [[false, "off site", COLOURS.main], [true, "on site", COLOURS.warm]].map(([onSite, name, colour]) => {
    const rows = data.processes.filter((row) => row.on_site === onSite);
    return bars(rows.map((row) => row.process), rows.map((row) => row.gwp_kg), colour, true, name);
  });
  const order = { categoryorder: "array", categoryarray: data.processes.map((row) => row.process).reverse(), dtick: 1 };
  draw("processes", where, { barmode: "overlay", xaxis: spanning(data.processes.map((row) => row.gwp_kg), 0.25), yaxis: { ...names, ...order }, legend: { orientation: "h", y: 1, yanchor: "bottom" } });

  const storeys = data.storeys.filter(([, kg]) => kg !== null);
  draw("storeys", [bars(storeys.map((row) => row[0]), storeys.map((row) => row[1]), COLOURS.main, true)], { xaxis: amounts, yaxis: names });

  const nodes = new Map();
  const links = new Map();
  const node = (column, name) => {
    const key = `${column} ${name}`;
    if (!nodes.has(key)) nodes.set(key, { index: nodes.size, column, name });
    return nodes.get(key).index;
  };
  const link = (from, to, kg) => links.set(`${from} ${to}`, (links.get(`${from} ${to}`) ?? 0) + kg / 1000);
  for (const [family, kind, byModule] of [...data.flows, ["energy and work", "whole building", data.unallocated]]) {
    for (const [module, kg] of Object.entries(byModule)) {
      if (module === "D" || kg <= 0) continue;
      link(node(0, family), node(1, kind), kg);
      link(node(1, kind), node(2, module), kg);
    }
  }
  if (!links.size) return;
  const ends = [...links.keys()].map((key) => key.split(" ").map(Number));
  const columns = [COLOURS.warm, COLOURS.main, COLOURS.deep];
  draw("sankey", [{
    type: "sankey", valueformat: ",.3r", valuesuffix: " t CO₂e",
    node: { label: [...nodes.values()].map((each) => plain(each.name)), color: [...nodes.values()].map((each) => columns[each.column]), pad: 14, thickness: 14, line: { width: 0 } },
    link: { source: ends.map((end) => end[0]), target: ends.map((end) => end[1]), value: [...links.values()], color: "rgba(42,127,111,0.2)" },
  }], { margin: { l: 10, r: 10, t: 16, b: 20 } });
})();
