// Readies the page for paper, and puts it back afterwards. The browser lays the pages out as soon
// as "beforeprint" returns, so nothing here may wait.
(function printable() {
  const PAPER_PX = 678, GAP_PX = 20, LONG_WORD = /\S{22}/;  // A4 within the margins of print.css
  const all = (selector) => [...document.querySelectorAll(selector)];
  const undo = [];

  function addAfter(node, tag) {
    const added = document.createElement(tag);
    added.className = "paper";
    node.after(added);
    undo.push(() => added.remove());
    return added;
  }

  // A WebGL canvas prints blank, and can be copied only straight after it is drawn.
  function copyView(view) {
    const { offsetWidth: width } = view, drawing = view._fullLayout.scene?._scene?.glplot;
    view.style.setProperty("--drawn-width", `${width}px`);
    view.style.setProperty("--paper-zoom", Math.min(1, (PAPER_PX - 2) / width));
    if (!drawing) return;
    drawing.redraw();
    const copy = addAfter(drawing.canvas, "canvas");
    Object.assign(copy, { width: drawing.canvas.width, height: drawing.canvas.height });
    copy.style.cssText = "position: absolute; inset: 0; width: 100%; height: 100%";
    copy.getContext("2d").drawImage(drawing.canvas, 0, 0);
  }

  // Drawn afresh, as a chart that is resized glides into its new shape.
  function copyChart(chart) {
    const width = chart.closest(".pair") ? (PAPER_PX - GAP_PX) / 2 : PAPER_PX;
    const height = chart.classList.contains("tall") ? 340 : 290, copy = addAfter(chart, "div");
    const { data, layout } = JSON.parse(JSON.stringify({ data: chart.data, layout: chart.layout }));
    copy.className = "paper-chart";
    Plotly.newPlot(copy, data, { ...layout, width: width - 1, height, font: { ...layout.font, size: 9 } }, { staticPlot: true });
    undo.push(() => Plotly.purge(copy));
  }

  addEventListener("beforeprint", () => {
    if (undo.length) return;
    document.documentElement.style.setProperty("--running-title", `"${CSS.escape(document.title.slice(0, 100))}"`);
    for (const folded of all("details:not([open])")) {
      folded.open = true;
      undo.push(() => (folded.open = false));
    }
    for (const cell of all("td")) cell.classList.toggle("long", LONG_WORD.test(cell.textContent));
    for (const choice of all("select")) addAfter(choice, "span").textContent = `${choice.selectedOptions[0]?.text ?? ""}.`;
    all(".viewer > .js-plotly-plot").forEach(copyView);
    all(".chart.js-plotly-plot").forEach(copyChart);
  });
  addEventListener("afterprint", () => undo.splice(0).forEach((step) => step()));
})();
