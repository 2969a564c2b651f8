// A Plotly figure that is updated in place, so that the viewer's zoom survives each poll.

const CONFIG = {
  displaylogo: false,
  modeBarButtons: [["resetScale2d", "toImage"]],
  toImageButtonOptions: { filename: "mdirp-chart", scale: 2 },
  showTips: false,
};
const SIZES = ["size", "minsize", "height", "r"];

function loadPlotly(address) {
  window.mdirpPlotly ??= new Promise((resolve) => {
    const script = Object.assign(document.createElement("script"), { src: address });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => resolve((window.mdirpPlotly = undefined)); // the next figure tries again
    document.head.append(script);
  });
  return window.mdirpPlotly;
}

// Plotly's steps must not overlap, and a slow browser skips the figures that are out of date.
function enqueue(chart, step) {
  chart.steps = (chart.steps ?? Promise.resolve()).then(step).catch(reportError);
}

export default function ({ parentElement, data }) {
  let chart = parentElement.querySelector(".chart");
  if (!chart) {
    chart = parentElement.appendChild(Object.assign(document.createElement("div"), { className: "chart", role: "figure" }));
    // Redrawing during a drag would cancel the viewer's zoom box.
    chart.addEventListener("pointerdown", () => {
      chart.held = true;
      window.addEventListener("pointerup", () => setTimeout(() => ((chart.held = false), enqueue(chart, chart.latest)), 50), { once: true });
    });
    const refit = () => chart.layout && chart.offsetWidth && window.Plotly.relayout(chart, { autosize: true });
    chart.sizeWatcher = new ResizeObserver(() => enqueue(chart, refit));
    chart.sizeWatcher.observe(chart);
  }
  // Type grows with the page's on a large screen, and so does the room kept for it.
  const scale = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  const scaled = (key, value) => (SIZES.includes(key) && typeof value === "number" ? value * scale : value);
  const { data: traces, layout } = JSON.parse(data.figure, scaled);
  chart.ariaLabel = data.alt;
  chart.classList.toggle("grows", data.grow);
  chart.style.setProperty("--least", (layout.height || 360 * scale) + "px");
  const draw = async () => {
    const Plotly = await loadPlotly(data.script);
    if (!Plotly || chart.held || !chart.isConnected || chart.latest !== draw) return;
    // Plotly writes the viewer's zoom into the layout. Given that again, it would forget whose zoom it was.
    if (chart.drawn === draw) return;
    chart.drawn = draw;
    const theme = getComputedStyle(chart);
    const color = theme.getPropertyValue("--st-text-color");
    Object.assign(layout, { height: undefined, autosize: true, uirevision: data.view || "kept" });
    layout.font = { ...layout.font, color };
    layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8591A3", activecolor: color };
    await Plotly.react(chart, traces, layout, CONFIG);
  };
  chart.latest = draw;
  enqueue(chart, draw);
  return () => {
    chart.sizeWatcher.disconnect();
    enqueue(chart, () => chart.isConnected || window.Plotly?.purge(chart));
  };
}
