// Land, water and borders, from the tiles of places/atlas/tiles.py. A saved page holds its own; the dashboard serves them.

function mdirpSvg(tag, attributes, parent) {
  const element = L.SVG.create(tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  return parent ? parent.appendChild(element) : element;
}

// A drawing that covers the view and `margin` of it all round, and is scaled with the map until it is drawn again.
function mdirpSheet(map, name, zIndex, margin) {
  map.createPane(name).style.zIndex = zIndex;
  const svg = mdirpSvg("svg", { class: name, preserveAspectRatio: "none" });
  const overlay = L.svgOverlay(svg, [[0, 0], [0, 0]], { pane: name }).addTo(map);
  const area = () => {
    const { min, max } = map.getPixelBounds();
    const extra = map.getSize().multiplyBy(margin).round();
    const world = 256 * 2 ** map.getZoom();
    const within = (point) => L.point(point.x, Math.min(world, Math.max(0, point.y)));
    return L.bounds(within(min.subtract(extra)), within(max.add(extra)));
  };
  function clear() {
    const box = area();
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${box.getSize().x} ${box.getSize().y}`);
    overlay.setBounds(L.latLngBounds(map.unproject(box.min), map.unproject(box.max)));
    return box;
  }
  return { svg, area, clear };
}

function mdirpLand(map, served) {
  const [UNITS, PIXELS, FINEST] = [4096, 724, 9];
  const TENTHS = 10; // whole numbers are far quicker to write and to parse than fractions of a pixel
  const LAYERS = ["rivers", "sketched", "states", "countries", "shores"];
  const tiles = served ? {} : window.parent.mdirpTiles || {};
  const asked = new Set();
  const sheet = mdirpSheet(map, "land", 140, 0.3);
  const drawNames = mdirpNames(map);
  map.getContainer().classList.add("earth");

  // The tiles of one level under a box of pixels. The world repeats to the left and right.
  function under(box, level) {
    const [count, side] = [2 ** level, 256 * 2 ** (map.getZoom() - level)];
    const found = [];
    for (let x = Math.floor(box.min.x / side); x * side < box.max.x; x++)
      for (let y = Math.max(0, Math.floor(box.min.y / side)); y * side < box.max.y && y < count; y++)
        found.push({ key: `${level}/${((x % count) + count) % count}/${y}`, x, y, side });
    return found;
  }

  function ask({ key }) {
    if (asked.has(key)) return;
    asked.add(key);
    fetch(`${served}/land/${key}`)
      .then((answer) => answer.json())
      .then((tile) => ((tiles[key] = tile), under(sheet.area(), wanted()).every(held) && draw()))
      .catch(() => asked.delete(key));
  }

  const held = ({ key }) => key in tiles;
  const wanted = () => Math.min(FINEST, Math.max(0, Math.floor(map.getZoom() + Math.log2(256 / PIXELS))));

  function path({ key, x, y, side }, layer, box) {
    const [counts, steps] = tiles[key][layer];
    const size = box.getSize();
    let [across, down, next, text] = [0, 0, 0, ""];
    for (const count of counts) {
      const line = [];
      let sides = 15;
      for (let i = 0; i < count; i++) {
        const left = (x + (across += steps[next++]) / UNITS) * side - box.min.x;
        const top = (y + (down += steps[next++]) / UNITS) * side - box.min.y;
        sides &= (left < 0) | ((top < 0) << 1) | ((left > size.x) << 2) | ((top > size.y) << 3);
        line.push(Math.round(left * TENTHS), Math.round(top * TENTHS));
      }
      if (!sides) text += "M" + line.join(" ");
    }
    return text;
  }

  function draw() {
    if (served) under(sheet.area(), wanted()).forEach(ask);
    const levels = Array.from({ length: FINEST + 1 }, (_, level) => level).filter((level) => level <= wanted() + 1);
    levels.sort((a, b) => Math.abs(a - wanted() - 0.3) - Math.abs(b - wanted() - 0.3));
    const level = levels.find((level) => under(map.getPixelBounds(), level).every(held));
    if (level === undefined) return;
    const box = sheet.clear();
    const places = under(box, level).filter(held);
    sheet.svg.classList.toggle("far", level < 4);
    // Outlines fade as the view closes in on them, before their errors could put a site in the sea.
    const blur = map.getZoom() - Math.min(level, 7);
    for (const layer of LAYERS) {
      const opacity = Math.min(1, Math.max(0, layer === "sketched" ? 10 - map.getZoom() : (7 - blur) / 2.5));
      if (!opacity) continue;
      const squares = layer === "shores" ? places.map((place) => square(place, box)) : [];
      const d = [...squares, ...places.map((place) => path(place, layer, box))].join("");
      mdirpSvg("path", { class: layer, d, opacity, transform: `scale(${1 / TENTHS})` }, sheet.svg);
    }
    drawNames(places.flatMap((place) => tiles[place.key].towns.map(([town, across, down, population, region]) => {
      const [country, state] = tiles[place.key].regions[region];
      return { town, population, country, state, x: (place.x + across / UNITS) / 2 ** level, y: (place.y + down / UNITS) / 2 ** level };
    })));
  }

  // The water is each tile's square, less the land.
  function square({ x, y, side }, box) {
    const [left, right] = [x, x + 1].map((edge) => Math.round((edge * side - box.min.x) * TENTHS));
    const [top, bottom] = [y, y + 1].map((edge) => Math.round((edge * side - box.min.y) * TENTHS));
    return `M${left} ${top}H${right}V${bottom}H${left}`;
  }

  let waiting;
  // A new map is fitted several times in a row, and only the last view is worth fetching.
  map.on("moveend", () => (clearTimeout(waiting), (waiting = setTimeout(draw, 20))));
}
