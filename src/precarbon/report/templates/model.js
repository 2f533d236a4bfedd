function drawModel(model) {
  if (!model) return;
  const view = byId("model");
  const scene = unpacked(model);
  let firstFace = 0;
  const elements = model.elements.map(([stepId, globalId, ...rest], k) => {
    const [name, ifcClass, storey, status, built, materials, warnings] = rest.slice(0, 7).map((index) => model.texts[index]);
    const [volume, byModule] = rest.slice(7);
    const total = status === "assessed" ? byModule.reduce((sum, kg) => sum + (kg ?? 0), 0) : null;
    const start = firstFace;
    firstFace += model.triangles[k];
    const intensity = total !== null && volume ? total / volume : null;
    return { stepId, globalId, name, ifcClass, storey, status, built, materials, warnings, volume, byModule, total, intensity, start, end: firstFace };
  });

  let traces = [];
  function draw() {
    const measure = byId("colour").value, top = byId("storey").value;
    const hidden = new Set(top === "" ? [] : model.storeys.slice(Number(top) + 1));
    const visible = elements.filter((each) => !hidden.has(each.storey));
    const values = elements.map((each) => each[measure]).filter((value) => value !== null).sort((a, b) => a - b);
    traces = [true, false].map((known) => meshTrace(scene, visible.filter((each) => (each[measure] !== null) === known), (each) => each[measure]));
    // The top of the scale is the 98th percentile, so that one raft does not pale all else.
    const cap = values[Math.ceil(0.98 * (values.length - 1))] || 1, unit = measure === "total" ? "kg CO₂e" : "kg CO₂e/m³";
    const above = values.filter((value) => value - cap > Math.abs(cap) / 1000).length;
    byId("scale-cap").textContent = above
      ? `The colour scale is capped at ${shown(cap)} ${unit}: ${above === 1 ? "1 element lies" : `${shown(above)} elements lie`} above that, up to ${shown(values.at(-1))}.`
      : "";
    Object.assign(traces[0].mesh, {
      cmin: Math.min(0, values[0] ?? 0), cmax: cap,
      colorscale: [[0, "#d5eee6"], [0.3, "#f4e08a"], [0.65, "#e98a3a"], [1, "#9e2418"]],
      colorbar: { title: { text: above ? `${unit}<br>(capped)` : unit }, thickness: 12, len: 0.6, outlinewidth: 0 },
    });
    Object.assign(traces[1].mesh, oneColour("#9aa3a1"));
    traces = traces.filter((each) => each.owners.length);
    const back = Math.max(1, (1.35 * scene.extent[2]) / Math.hypot(...scene.extent));  // so that a tower fits
    return Plotly.react(view, traces.map((each) => each.mesh), sceneLayout(scene.extent, { x: 1.25 * back, y: -1.5 * back, z: 0.9 * back }), PLOT);
  }

  function describe(element) {
    const rows = [
      ["Total", element.total === null ? element.status : `${shown(element.total)} kg CO₂e`],
      ...model.modules.map((module, k) => [module, element.byModule[k] === null ? "" : `${shown(element.byModule[k])} kg`]),
      ["Volume", element.volume === null ? "" : `${shown(element.volume)} m³`], ["Materials", element.materials],
      ["Built as", element.built], ["Storey", element.storey], ["Class", element.ifcClass],
      ["GlobalId", element.globalId], ["STEP id", `#${element.stepId}`], ["Warnings", element.warnings],
    ];
    showFacts("element", element.name || element.ifcClass, rows);
  }

  function start() {
    draw().then(() => {
      // Plotly reports a 3D click only if a frame is drawn while the button is down, so a quick
      // click goes by what the pointer is over.
      let under = null, pressed = null;
      view.on("plotly_hover", ({ points: [point] }) => (under = traces[point.curveNumber].owners[point.pointNumber]));
      view.on("plotly_unhover", () => (under = null));
      view.addEventListener("pointerdown", (event) => (pressed = event), true);
      view.addEventListener("pointerup", (event) => {
        if (!pressed || Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > 4) return;
        if (under) describe(under);
        view.once("plotly_hover", () => under && performance.now() - event.timeStamp < 1000 && describe(under));
      }, true);
      view.dataset.ready = "true";
    });
    for (const id of ["colour", "storey"]) byId(id).addEventListener("change", draw);
  }
  setTimeout(start);
}
