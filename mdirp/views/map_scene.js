// Draws a scene from scenes.py into a Leaflet layer. Users' text only ever becomes textContent.

function mdirpScene(group, scene) {
  const NEUTRAL = "#8591A3";
  const DANGER = "#DC3545";
  const MOST = { labels: 90, drops: 8 };
  const sites = scene.sites;
  const crowded = sites.length > 250;
  const drawn = L.layerGroup([], { attribution: scene.credit }).addTo(group);
  const fitted = L.layerGroup().addTo(group); // what depends on the zoom: arrows and labels
  const largestShort = Math.max(...sites.map((site) => site.short || 0));
  let map, controls, fanned, settling, period = 0, trips = [], visits = new Map();

  const shown = (list) => list.filter((trip) => !period || trip.period === period);
  const icon = (element) => L.divIcon({ html: element, className: "anchor", iconSize: [0, 0] });

  const shortRadius = (site) => (crowded ? 3 : 7) + (crowded ? 6 : 10) * Math.sqrt(site.short / largestShort);

  // How far a site's symbol extends, in pixels.
  function reachOf(site) {
    const plain = site.kind === "customer" ? 5 : crowded ? 8 : 12;
    const gauge = site.levels && !crowded ? innerHeight * (site.kind === "plant" ? 0.023 : site.fills?.length > 2 ? 0.016 : 0.013) : 0;
    return Math.max(plain, gauge, site.short ? shortRadius(site) : 0, site.mark === undefined ? 0 : plain + 5);
  }

  function explain(layer, name, lines) {
    const content = () => {
      const box = mdirpElement("div");
      mdirpElement("strong", "", name, box);
      lines.filter(Boolean).forEach((line) => mdirpElement("div", "", line, box));
      return box;
    };
    // Bound on first use: a thousand tooltips take longer to make than their sites to draw.
    const look = { sticky: true, opacity: 1, offset: [8, 0] };
    return layer.once("mouseover click", (event) => layer.getTooltip() || layer.bindTooltip(content, look).openTooltip(event.latlng));
  }

  function drawTrip(trip, nodes, className) {
    const colour = sites[trip.plant].colour;
    const way = (from, to) => mdirpWay(scene.ways?.[from + "-" + to] || "", sites[from].at);
    const legs = nodes.slice(1).map((node, i) => [sites[nodes[i]].at, ...way(nodes[i], node), sites[node].at]);
    const path = [legs[0][0], ...legs.flatMap((leg) => leg.slice(1))];
    const weight = crowded ? 1.1 : trips.many ? 1.8 : 2.6;
    const line = L.polyline(path, { color: colour, weight, className, interactive: false }).addTo(drawn);
    const reach = L.polyline(path, { opacity: 0, weight: 12, className: "reach" }).addTo(drawn);
    reach.on("mouseover", () => line.setStyle({ weight: 5 })).on("mouseout", () => line.setStyle({ weight }));
    explain(reach, trip.name, trip.lines);
    trips.push({ path, legs, colour });
  }

  function gauge(site, colour) {
    const tank = mdirpElement("div", "site tank " + site.kind + (crowded ? " small" : "") + (site.fills ? " several" : ""));
    (site.fills || [colour]).forEach((fill, index) => {
      const level = mdirpElement("div", "level", "", site.fills ? mdirpElement("div", "slot", "", tank) : tank);
      ["opening", "peak", "closing"].forEach((name, i) => level.style.setProperty("--" + name, site.levels[3 * index + i] * 100 + "%"));
      level.style.setProperty("--colour", fill);
    });
    tank.style.setProperty("--colour", colour);
    return tank;
  }

  function marker(site, colour, visited) {
    const zIndexOffset = { customer: 0, supplier: 1000, plant: 2000 }[site.kind];
    if (site.levels) return L.marker(site.at, { icon: icon(gauge(site, colour)), zIndexOffset, keyboard: false });
    if (site.kind === "customer") {
      const radius = (crowded ? 1.6 : sites.length > 100 || map.getSize().y < 450 ? 3.3 : 4.2) + (scene.bands ? 1.8 : visited && !crowded ? 0.8 : 0);
      return L.circleMarker(site.at, { radius, stroke: !crowded, weight: 1.2, fillColor: colour, fillOpacity: 1, className: "site customer" });
    }
    const shape = mdirpElement("div", "site " + site.kind + (crowded ? " small" : "") + (site.closed ? " closed" : ""));
    shape.style.setProperty("--colour", colour);
    return L.marker(site.at, { icon: icon(shape), zIndexOffset, keyboard: false });
  }

  function drawSite(site, node) {
    const calls = visits.get(node) || [];
    const colour = site.short ? DANGER : site.colour || (calls.length ? calls[0].colour : NEUTRAL);
    const drops = calls.slice(0, MOST.drops).map((call) => call.text);
    const lines = [...site.lines, site.mark, ...drops, calls.length > MOST.drops && "…"];
    if (site.short) {
      const radius = shortRadius(site);
      explain(L.circleMarker(site.at, { radius, color: DANGER, weight: 1, fillOpacity: 0.22, className: "short" }), site.name, lines).addTo(drawn);
    }
    if (site.mark !== undefined) {
      const radius = site.kind === "customer" ? 10 : 17;
      L.circleMarker(site.at, { radius, weight: 2, fill: false, className: "ring", interactive: false }).addTo(drawn);
    }
    explain(marker(site, colour, calls.length), site.name, lines).addTo(drawn);
  }

  function draw() {
    drawn.clearLayers();
    const gauged = sites.some((site) => site.levels) && !crowded;
    fanned = mdirpFan(map, sites, crowded ? 5 : gauged ? Math.max(20, innerHeight * (scene.products?.length > 2 ? 0.041 : 0.034)) : 12) && map.getZoom();
    const routes = shown(scene.routes);
    trips = Object.assign([], { many: routes.length > 12 });
    visits = new Map();
    shown(scene.pickups).forEach((trip) => drawTrip(trip, [trip.supplier, trip.plant], "pickup"));
    for (const route of routes) {
      drawTrip(route, [route.plant, ...route.stops, route.plant], "route");
      route.stops.forEach((node, i) => {
        visits.set(node, [...(visits.get(node) || []), { colour: sites[route.plant].colour, text: route.drops[i] }]);
      });
    }
    sites.forEach(drawSite);
  }

  // An arrowhead on each leg that has room, off centre so that out and back do not cover each other.
  function drawArrows({ legs, colour }) {
    const size = crowded || trips.many ? 4.5 : 6;
    const heads = legs.flatMap((leg) => {
      const points = leg.map((at) => map.project(at));
      const length = points.slice(1).reduce((sum, to, i) => sum + to.distanceTo(points[i]), 0);
      const [back, centre, ahead] = [-size, 0, size].map((shift) => mdirpAlong(points, 0.6 * length + shift));
      if (length < 30 || back.equals(ahead)) return [];
      const along = ahead.subtract(back).multiplyBy(size / ahead.distanceTo(back));
      const across = L.point(-along.y, along.x).multiplyBy(0.8);
      const tail = centre.subtract(along);
      return [[[centre.add(along), tail.add(across), tail.subtract(across)].map((point) => map.unproject(point))]];
    });
    const style = { stroke: false, fillColor: colour, fillOpacity: 1, fillRule: "nonzero", smoothFactor: 0 };
    if (heads.length) L.polygon(heads, { ...style, className: "arrows", interactive: false }).addTo(fitted);
  }

  // Names go where they cover no site, control or other name, the most telling ones first.
  function drawLabels() {
    const size = map.getSize();
    const pen = document.createElement("canvas").getContext("2d");
    const font = getComputedStyle(map.getContainer());
    const large = size.y > 700 && size.x > 800;
    const rank = ({ site, node }) =>
      site.kind === "plant" ? 0 : site.short ? 2 - site.short / largestShort : site.mark !== undefined ? 2 : site.kind === "supplier" ? 3 : visits.has(node) ? 4 : 5;
    const inView = sites
      .map((site, node) => ({ site, node, at: map.latLngToContainerPoint(site.at), reach: reachOf(site) }))
      .filter(({ at }) => at.x > 0 && at.y > 0 && at.x < size.x && at.y < size.y)
      .sort((a, b) => rank(a) - rank(b));
    const dots = inView.map(({ at, reach }) => L.bounds(at.subtract([reach, reach]), at.add([reach, reach])));
    const origin = map.getContainer().getBoundingClientRect();
    const taken = [...map.getContainer().querySelectorAll(".leaflet-control")].map((control) => {
      const box = control.getBoundingClientRect();
      return L.bounds([box.left - origin.left, box.top - origin.top], [box.right - origin.left, box.bottom - origin.top]);
    });
    const whole = L.bounds([2, 2], size.subtract([2, 2]));
    const room = (size.x * size.y) / inView.length;
    for (const entry of inView.slice(0, MOST.labels)) {
      const { site, at, reach } = entry;
      const major = rank(entry) < 4;
      const idle = trips.length && !visits.has(entry.node);
      if (!major && room < (trips.many || idle ? 5000 : 2200)) break;
      const name = site.name.length > 28 ? site.name.slice(0, 27) + "…" : site.name;
      const text = site.short ? name + " " + site.shortText : name;
      const height = (major ? 13.5 : 12) + (large ? 3 : 0);
      pen.font = (major ? "600 " : "400 ") + height + "px " + font.fontFamily;
      const width = pen.measureText(text).width + 2;
      const gap = reach + 2;
      const places = [[gap, -height / 2], [-gap - width, -height / 2], [-width / 2, -gap - height], [-width / 2, gap]]
        .map((shift) => L.bounds(at.add(shift), at.add(shift).add([width, height + 1])))
        .filter((box) => whole.contains(box) && !taken.some((other) => other.overlaps(box)));
      const counts = new Map(places.map((box) => [box, dots.filter((dot) => dot.overlaps(box)).length]));
      const covered = (box) => counts.get(box);
      const box = places.sort((a, b) => covered(a) - covered(b))[0];
      if (!box || (covered(box) && site.kind === "customer" && rank(entry) > 1.5)) continue;
      taken.push(box);
      const label = mdirpElement("div", "label" + (major ? " major" : "") + (site.short ? " lacking" : ""), text);
      Object.assign(label.style, { font: pen.font, lineHeight: 1, left: box.min.x - at.x + "px", top: box.min.y - at.y + "px" });
      L.marker(site.at, { icon: icon(label), interactive: false, keyboard: false, zIndexOffset: 3000 }).addTo(fitted);
    }
    const paths = trips.slice(0, 60).map(({ path }) => path.map((at) => map.latLngToContainerPoint(at)));
    map.fire("labelled", { taken: [...taken, ...dots], paths, sites: inView.map(({ site, at }) => ({ name: site.name, at })) });
  }

  function refit() {
    if (fanned !== false && fanned !== map.getZoom()) draw();
    fitted.clearLayers();
    trips.forEach(drawArrows);
    drawLabels();
  }

  // A new frame moves several times before it has its size, and a crowded one is slow to refit.
  function refitWhenSettled() {
    if (!crowded) return refit();
    clearTimeout(settling);
    settling = setTimeout(refit, 150);
  }

  function legend() {
    const box = mdirpElement("div", "legend");
    const entry = (wanted, className, text, colour) => {
      if (!wanted) return;
      const row = mdirpElement("span", "", "", box);
      const key = mdirpElement("i", "key " + className, "", row);
      if (colour) key.style.setProperty("--colour", colour);
      row.append(text);
    };
    if (scene.warning) mdirpElement("b", "warning", scene.warning, box);
    const gauges = sites.some((site) => site.levels);
    entry(sites.some((site) => site.kind === "supplier"), "supplier", "Supplier");
    const has = (kind, gauged) => sites.some((site) => site.kind === kind && !site.closed && Boolean(site.levels) === gauged);
    entry(has("plant", true), "tank plant", "Plant's tank");
    entry(has("plant", false), "plant", "Plant");
    entry(sites.some((site) => site.closed), "plant closed", "Closed plant");
    entry(has("customer", true) && !scene.products?.length, "tank", "Customer's tank");
    scene.bands?.forEach(([name, colour]) => entry(true, "customer", name, colour));
    entry(has("customer", false) && !scene.bands, "customer", gauges && has("customer", true) ? "Customer who orders" : "Customer");
    scene.products?.forEach(([name, colour]) => entry(true, "tank", name, colour));
    entry(scene.routes.length || gauges, "solid", "Route");
    entry(scene.pickups.length || (gauges && sites.some((site) => site.kind === "supplier")), "dashed", "Pickup");
    entry(largestShort, "lacking", "Runs short");
    entry(scene.markLegend && sites.some((site) => site.mark !== undefined), "ringed", scene.markLegend);
    if (scene.note) mdirpElement("em", "", scene.note, box);
    return mdirpControl("bottomleft", box);
  }

  function picker() {
    const select = mdirpElement("select", "picker");
    select.setAttribute("aria-label", "Period");
    ["All periods", ...scene.periods].forEach((name) => mdirpElement("option", "", name, select));
    select.onchange = () => ((period = select.selectedIndex), draw(), refit());
    return mdirpControl("topright", select);
  }

  function attach() {
    map = group._map;
    controls = [legend()];
    if (scene.periods) controls.push(picker());
    controls.forEach((control) => control.addTo(map));
    map.fire("scenedrawn", { focus: scene.focus });
    draw();
    refitWhenSettled();
    map.on("moveend", refitWhenSettled);
    window.frameElement?.setAttribute("data-drawn", ""); // takes away the page's sign that the map is loading
  }

  group.on("add", attach).on("remove", () => {
    map.off("moveend", refitWhenSettled);
    clearTimeout(settling);
    controls.forEach((control) => control.remove());
  });
  if (group._map) attach();
}
