"use strict";
const byId = (id) => document.getElementById(id);
const dataOf = (id) => JSON.parse(byId(id).textContent);
// Plotly reads some HTML in its labels, links included.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const shown = (value) => value.toLocaleString("en", Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
const COLOURS = { main: "#2a7f6f", deep: "#14453d", warm: "#d98e32", grey: "#b4bfbc" };
const PLOT = { displayModeBar: false, responsive: true };
const FONT = { family: "Segoe UI, system-ui, sans-serif", size: 12, color: "#1d2b29" };

function sceneLayout(extent, eye) {
  const longest = Math.max(...extent);
  const axis = (k) => ({ visible: false, showspikes: false, range: [0, Math.max(extent[k], longest / 100)] });
  const [x, y, z] = extent.map((side) => (1.7 * Math.max(side, longest / 100)) / Math.hypot(...extent));
  return {
    font: FONT, margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, uirevision: "keep",
    scene: { xaxis: axis(0), yaxis: axis(1), zaxis: axis(2), aspectmode: "manual", aspectratio: { x, y, z }, camera: { eye } },
  };
}

function chart(id, traces, xTitle, yTitle, more = {}) {
  if (!byId(id)) return;
  const axis = (text, own) => ({ title: { text }, automargin: true, ...own });
  const layout = {
    font: FONT, margin: { l: 10, r: 10, t: 10, b: 10 }, legend: { orientation: "h", y: 1.12 }, ...more,
    xaxis: axis(xTitle, more.xaxis), yaxis: axis(yTitle, more.yaxis),
  };
  Plotly.newPlot(id, traces, layout, PLOT).then(() => (byId(id).dataset.ready = "true"));
}

function unpacked(scene) {
  const bytes = (text) => {
    const raw = atob(text), out = new Uint8Array(raw.length);
    for (let k = 0; k < raw.length; k++) out[k] = raw.charCodeAt(k);
    return out.buffer;
  };
  const points = new Uint16Array(bytes(scene.points));
  const [x, y, z] = [0, 1, 2].map((axis) => Float32Array.from({ length: points.length / 3 }, (_, k) => points[3 * k + axis] * scene.step_m));
  const extent = [x, y, z].map((values) => values.reduce((a, b) => Math.max(a, b), 0));
  return { x, y, z, extent, faces: new Uint32Array(bytes(scene.faces)) };
}

// `solids` have `start` and `end` among the faces. `owners` gives the solid of each face drawn.
function meshTrace({ x, y, z, faces }, solids, valueOf) {
  const count = solids.reduce((sum, each) => sum + each.end - each.start, 0);
  const [i, j, k] = [0, 1, 2].map(() => new Uint32Array(count));
  const intensity = new Float32Array(count), owners = new Array(count);
  let at = 0;
  for (const solid of solids) {
    for (let face = solid.start; face < solid.end; face++, at++) {
      [i[at], j[at], k[at]] = faces.subarray(3 * face, 3 * face + 3);
      intensity[at] = valueOf(solid) ?? 0;
      owners[at] = solid;
    }
  }
  const lighting = { ambient: 0.7, diffuse: 0.5, specular: 0.02, facenormalsepsilon: 0 };
  const mesh = { type: "mesh3d", x, y, z, i, j, k, intensity, intensitymode: "cell", flatshading: true, lighting, lightposition: { x: -2e4, y: 3e4, z: 8e4 }, hoverinfo: "none" };
  return { mesh, owners };
}

const oneColour = (colour) => ({ cmin: 0, cmax: 1, colorscale: [[0, colour], [1, colour]], showscale: false });

function showFacts(id, title, rows) {
  const heading = document.createElement("h3"), list = document.createElement("dl");
  heading.textContent = title;
  for (const [term, value] of rows.filter((row) => row[1])) {
    list.appendChild(document.createElement("dt")).textContent = term;
    list.appendChild(document.createElement("dd")).textContent = value;
  }
  byId(id).replaceChildren(heading, list);
}
