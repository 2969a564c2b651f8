// The frame of a map: its fit, grid, scale and buttons. Nothing leaves the machine until the viewer asks for streets.

function mdirpElement(tag, className, text, parent) {
  const element = L.DomUtil.create(tag, className, parent);
  if (text) element.textContent = text;
  return element;
}

function mdirpControl(position, element) {
  const control = L.control({ position });
  control.onAdd = () => element;
  L.DomEvent.disableClickPropagation(element);
  return control;
}

function mdirpView(map, view) {
  const STREETS = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
  const CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a> contributors (ODbL)';
  const frame = map.getContainer();
  const buttons = mdirpElement("div", "buttons");
  let moved = false;
  let focus;

  function button(text, title, action) {
    const element = mdirpElement("button", "", text, buttons);
    element.title = title;
    element.setAttribute("aria-label", title);
    element.onclick = action;
    return element;
  }

  function fit() {
    const whole = L.latLngBounds(view.bounds);
    const closer = focus && map.getBoundsZoom(focus) - map.getBoundsZoom(whole);
    const bounds = closer > 0.2 && closer < 8 ? L.latLngBounds(focus) : whole;
    const legend = frame.querySelector(".legend");
    map.invalidateSize({ animate: false });
    if (map.getSize().x < 120 || map.getSize().y < 120) return;
    if (bounds.getSouthWest().equals(bounds.getNorthEast())) return map.setView(bounds.getCenter(), 8);
    const below = 26 + (legend ? legend.offsetHeight : 28);
    map.fitBounds(bounds, { paddingTopLeft: [44, 30], paddingBottomRight: [44, below], animate: false });
  }

  // The largest of 1, 2 and 5 times a power of ten that is no more than `most`.
  function roundStep(most) {
    const power = 10 ** Math.floor(Math.log10(most));
    return power * [5, 2, 1].find((digit) => digit * power <= most * 1.000001);
  }

  function addGridAndScale() {
    map.createPane("grid").style.zIndex = 150;
    const grid = L.polyline([], { pane: "grid", className: "grid", weight: 1, interactive: false }).addTo(map);
    const scale = mdirpElement("div", "scale");
    mdirpControl("topright", scale).addTo(map);
    map.on("moveend", () => {
      const middle = map.getSize().y / 2;
      const [from, to] = [0, 110].map((x) => map.containerPointToLatLng([x, middle]));
      const span = map.distance(from, to) / (view.geographic ? 1000 : 1);
      if (!(span > 0)) return;
      const shown = roundStep(span);
      scale.style.width = (110 * shown) / span + "px";
      scale.textContent = shown.toLocaleString("en", { maximumSignificantDigits: 2 }) + " " + (view.geographic ? "km" : view.unit);

      if (view.geographic) return;
      const step = roundStep((to.lng - from.lng) * 1.3);
      const box = map.getBounds().pad(0.5);
      const [west, east, south, north] = [box.getWest(), box.getEast(), box.getSouth(), box.getNorth()];
      const lines = [];
      for (let i = Math.ceil(west / step); i * step < east && lines.length < 200; i++) lines.push([[south, i * step], [north, i * step]]);
      for (let i = Math.ceil(south / step); i * step < north && lines.length < 400; i++) lines.push([[i * step, west], [i * step, east]]);
      grid.setLatLngs(lines);
    });
  }

  function remembered(choice) {
    try {
      if (choice !== undefined) localStorage.setItem("mdirp-streets", choice);
      return localStorage.getItem("mdirp-streets") === "true";
    } catch {
      return false; // a sandboxed frame has no storage
    }
  }

  function offerStreets() {
    const tiles = L.tileLayer(STREETS, { attribution: CREDIT, referrerPolicy: "origin" });
    const toggle = button("◍", "Street map (needs the internet)", () => show(!map.hasLayer(tiles)));
    tiles.on("tileload", () => frame.classList.add("streets")).on("remove", () => frame.classList.remove("streets"));
    function show(wanted) {
      remembered(wanted);
      toggle.setAttribute("aria-pressed", wanted);
      wanted ? tiles.addTo(map) : tiles.remove();
    }
    show(remembered());
  }

  button("+", "Zoom in", () => ((moved = true), map.zoomIn(0.75)));
  button("−", "Zoom out", () => ((moved = true), map.zoomOut(0.75)));
  button("⌂", "Show the whole network", () => ((moved = false), (focus = null), fit()));
  mdirpControl("topleft", buttons).addTo(map);
  addGridAndScale();
  if (view.geographic) {
    // In the legend's corner, Leaflet stacks the two, so neither can cover the other.
    L.control.attribution({ prefix: false, position: "bottomleft" }).addTo(map).addAttribution(view.credit);
    mdirpLand(map, view.served);
    // The street server turns away a page that was opened from a file.
    if (view.served) offerStreets();
  }

  const followTheme = () => frame.classList.toggle("dark", getComputedStyle(frame).color.match(/\d+/)[0] > 128);
  new MutationObserver(followTheme).observe(document.documentElement, { attributeFilter: ["style"] });
  new MutationObserver(followTheme).observe(document.head, { childList: true, subtree: true });
  map.on("moveend", followTheme);

  // The wheel scrolls the page until the viewer has clicked on the map.
  map.on("click dragstart", () => map.scrollWheelZoom.enable());
  frame.addEventListener("mouseleave", () => map.scrollWheelZoom.disable());
  frame.addEventListener("wheel", () => (moved ||= map.scrollWheelZoom.enabled()), { passive: true });
  map.on("dragstart dblclick boxzoomstart keydown", () => (moved = true));
  document.fonts.addEventListener("loadingdone", () => map.fire("moveend"));
  // Only the first scene, and the first plan, set the view: it must not jump while routes change.
  let scenes = 0;
  map.on("scenedrawn", (scene) => {
    const firstPlan = focus === undefined && scene.focus;
    if (firstPlan) focus = scene.focus;
    if ((!scenes++ || firstPlan) && !moved) fit();
  });
  new ResizeObserver(() => (moved ? map.invalidateSize() : fit())).observe(frame);
  fit();
}
