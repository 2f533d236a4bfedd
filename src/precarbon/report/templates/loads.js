(function drawLoads() {
  const plan = dataOf("plan-data");
  const PALETTE = ["#7fbfb1", "#e9b46a", "#9db8dd", "#d9958a", "#b9cf8a", "#c3a6d1"];
  const FACES = [[0, 1, 3], [0, 3, 2], [4, 6, 7], [4, 7, 5], [0, 4, 5], [0, 5, 1], [2, 3, 7], [2, 7, 6], [0, 2, 6], [0, 6, 4], [1, 5, 7], [1, 7, 3]];
  const SLAB_M = 0.15, SEAM_M = 0.012;

  function box(low, size, color, text) {
    const [x, y, z] = [0, 1, 2].map((axis) =>
      [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => low[axis] + ((corner >> (2 - axis)) & 1 ? size[axis] - SEAM_M : SEAM_M)));
    const [i, j, k] = [0, 1, 2].map((corner) => FACES.map((face) => face[corner]));
    const lighting = { ambient: 0.75, diffuse: 0.45, specular: 0 };
    return { type: "mesh3d", x, y, z, i, j, k, color, flatshading: true, lighting, hovertext: text, hoverinfo: text ? "text" : "skip" };
  }

  function draw() {
    const truck = plan.trucks[byId("truck").value];
    const vehicle = plan.vehicles.find((each) => each.name === truck.vehicle);
    const corner = (piece) => piece.position.map((at, axis) => at + vehicle.deck_origins[piece.deck][axis] + (axis === 2 ? SLAB_M : 0));
    const decks = vehicle.decks.map((size, deck) => box(vehicle.deck_origins[deck], [size[0], size[1], SLAB_M], "#4d5a58"));
    const pieces = truck.pieces.map((piece, k) =>
      box(corner(piece), piece.size, PALETTE[(k + Math.floor(k / 6)) % PALETTE.length], `${piece.order}. ${plain(piece.mark)}, ${shown(piece.mass_t)} t`));
    const extent = [0, 1, 2].map((axis) => Math.max(...vehicle.decks.map((size, deck) => size[axis] + vehicle.deck_origins[deck][axis])) + SLAB_M);
    const layout = sceneLayout(extent, { x: 0.3, y: -1.45, z: 0.45 });
    layout.scene.annotations = truck.pieces.map((piece) => {
      const [x, y, z] = corner(piece);
      const mark = piece.mark.length > 16 ? `…${piece.mark.slice(-15)}` : piece.mark;
      return { x: x + piece.size[0] / 2, y, z: z + piece.size[2] / 2, text: plain(mark), showarrow: false, font: { size: 9 } };
    });
    const heading = document.createElement("h3"), facts = document.createElement("p"), list = document.createElement("ol");
    heading.textContent = `Truck ${truck.number}: ${truck.vehicle}`;
    const axles = truck.axle_loads.map((axle) =>
      `${axle.name} ${axle.load_t.toFixed(2)} t of ${axle.limit_t} t${axle.is_within_limits ? "" : " (outside its limits)"}`);
    facts.textContent = [
      `${shown(truck.load_t)} t, ${Math.round(100 * truck.load_rate)} % of the payload, ${shown(truck.gwp_kg)} kg CO₂e.`,
      `The centre of gravity is ${truck.centre_of_gravity_m[0].toFixed(2)} m from the front.`,
      ...(axles.length ? [`Axle loads: ${axles.join(", ")}.`] : []),
      "Loading order:",
    ].join(" ");
    for (const piece of truck.pieces) list.appendChild(document.createElement("li")).textContent = `${piece.mark}, ${shown(piece.mass_t)} t`;
    byId("details").replaceChildren(heading, facts, list);
    Plotly.react("load", [...decks, ...pieces], layout, PLOT).then(() => (byId("load").dataset.ready = truck.number));
  }
  byId("truck").addEventListener("change", draw);
  draw();
})();
