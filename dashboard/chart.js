// A Plotly figure that is updated in place, so that the viewer's zoom survives each poll.

const CONFIG = {
  displaylogo: false,
  responsive: true,
  modeBarButtons: [["resetScale2d", "toImage"]],
  toImageButtonOptions: { filename: "mdirp-chart", scale: 2 },
  showTips: false,
};

function loadPlotly(address) {
  window.mdirpPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: address, onerror: reject });
    script.onload = () => resolve(window.Plotly);
    document.head.append(script);
  });
  return window.mdirpPlotly;
}

export default function ({ parentElement, data }) {
  let chart = parentElement.querySelector(".chart");
  if (!chart) {
    chart = parentElement.appendChild(Object.assign(document.createElement("div"), { className: "chart", role: "figure" }));
    // Redrawing during a drag would cancel the viewer's zoom box.
    chart.addEventListener("pointerdown", () => {
      chart.held = true;
      window.addEventListener("pointerup", () => setTimeout(() => ((chart.held = false), chart.draw()), 50), { once: true });
    });
    chart.sizeWatcher = new ResizeObserver(() => chart.layout && chart.offsetWidth && window.Plotly.Plots.resize(chart));
    chart.sizeWatcher.observe(chart);
  }
  const { data: traces, layout } = JSON.parse(data.figure);
  chart.ariaLabel = data.alt;
  chart.classList.toggle("grows", data.grow);
  chart.style.setProperty("--least", (layout.height || 360) + "px");
  chart.draw = async () => {
    const Plotly = await loadPlotly(data.script);
    if (chart.held || !chart.isConnected) return;
    const theme = getComputedStyle(chart);
    const color = theme.getPropertyValue("--st-text-color");
    Object.assign(layout, { height: undefined, autosize: true, uirevision: data.view || "kept" });
    layout.font = { ...layout.font, color };
    layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8591A3", activecolor: color };
    Plotly.react(chart, traces, layout, CONFIG);
  };
  chart.draw();
  return () => {
    chart.sizeWatcher.disconnect();
    window.Plotly?.purge(chart);
  };
}
