// The names of countries, states and towns. They give way to the sites, to the sites' names and to each other.

function mdirpNames(map) {
  const sheet = mdirpSheet(map, "names", 350, 0);
  const pen = document.createElement("canvas").getContext("2d");
  const PIXELS_FOR_EACH = { country: 45000, state: 90000, town: 19000 };
  const NUDGES = [0, -18, 18, -40, 40, -70, 70].flatMap((y) => [0, -35, 35, -80, 80].map((x) => L.point(x, y)))
    .sort((a, b) => a.distanceTo([0, 0]) - b.distanceTo([0, 0]));
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const padded = (box, by) => L.bounds(box.min.subtract([by, by]), box.max.add([by, by]));
  const settled = new Map(); // a region's name stays where it is while the routes change
  let [known, scene] = [[], { taken: [], sites: [], paths: [] }];
  let corner, size, taken, family;

  const isFree = (box) => L.bounds([4, 4], size.subtract([4, 4])).contains(box) && !taken.some((other) => other.overlaps(box));
  const isCrossed = (box) => scene.paths.some((path) => path.some((to, i) => i && L.LineUtil.clipSegment(path[i - 1], to, box)));
  const most = (kind) => Math.ceil((size.x * size.y) / PIXELS_FOR_EACH[kind]);

  function lettering(kind, name, larger) {
    const height = { country: 13, state: 10.5, town: 11 }[kind] + larger + (size.y > 700 && size.x > 800 ? 2 : 0);
    const spacing = { country: 2.4, state: 1.4, town: 0 }[kind];
    const style = { country: "600", state: "400", town: "italic 400" }[kind];
    const text = kind === "town" ? name : name.toUpperCase();
    pen.font = `${style} ${height}px ${family}`;
    const extent = L.point(pen.measureText(text).width + spacing * text.length, height);
    return { kind, text, font: pen.font, spacing, extent, from: (at) => L.bounds(at, at.add(extent)) };
  }

  function write({ kind, text, font, spacing, extent }, box) {
    taken.push(padded(box, 5));
    const { x, y } = box.min.add(corner);
    const label = mdirpSvg("text", { class: kind, x, y: y + extent.y * 0.82 }, sheet.svg);
    Object.assign(label.style, { font, letterSpacing: spacing + "px" });
    label.textContent = text;
  }

  // The nearest town within 60 pixels.
  function nearest(towns, x, y) {
    let [found, least] = [null, 60 ** 2];
    for (const town of towns) {
      const squared = (town.at.x - x) ** 2 + (town.at.y - y) ** 2;
      if (squared < least) [found, least] = [town, squared];
    }
    return found;
  }

  // A region is named amid those of its towns that are in view, so that a corner of it has a name too.
  function nameRegions(kind, towns) {
    const regions = new Map();
    for (const town of towns) if (town[kind]) regions.get(town[kind])?.push(town) ?? regions.set(town[kind], [town]);
    let left = most(kind);
    for (const [name, own] of [...regions].sort((a, b) => b[1].length - a[1].length)) {
      if (!left || own.length < (kind === "state" ? 4 : 2)) break;
      const letters = lettering(kind, name, kind === "state" && own.length > towns.length / 3 ? 2 : 0);
      const middle = own.reduce((sum, town) => sum.add(town.at), L.point(0, 0)).divideBy(own.length);
      const isAtHome = (at) => [-0.3, 0, 0.3].every((share) => nearest(towns, at.x + share * letters.extent.x, at.y)?.[kind] === name);
      const fits = ({ at, box }) => isFree(padded(box, 4)) && isAtHome(at);
      const spots = NUDGES.map((nudge) => middle.add(nudge)).map((at) => ({ at, box: letters.from(at.subtract(letters.extent.divideBy(2))) }));
      const before = settled.get(kind + name) || [NaN, NaN];
      const { box } = spots.find((spot) => spot.box.min.equals(before) && fits(spot))
        || spots.find((spot) => fits(spot) && !isCrossed(spot.box)) || spots.find(fits) || {};
      if (!box) continue;
      settled.set(kind + name, box.min);
      write(letters, box);
      left--;
    }
  }

  function nameTowns(towns) {
    const sites = scene.sites.map(({ name, at }) => ({ name: plain(name), at }));
    const named = [];
    for (const { town, at, population } of towns) {
      if (!town || named.length >= most("town")) break;
      if (named.some((other) => other.distanceTo(at) < 62)) continue;
      const beside = sites.filter((site) => site.at.distanceTo(at) < 40);
      // A town that a site is named after needs no second name, and still keeps its suburbs off the map.
      if (beside.some((site) => site.name.includes(plain(town))) && named.push(at)) continue;
      const covered = beside.some((site) => site.at.distanceTo(at) < 9);
      const letters = lettering("town", town, population > 500000 ? 1 : 0);
      const [{ x: width, y: height }, gap] = [letters.extent, covered ? 13 : 5];
      const box = [[gap, -height / 2], [-gap - width, -height / 2], [-width / 2, -gap - height], [-width / 2, gap]]
        .map((shift) => letters.from(at.add(shift)))
        .find((box) => isFree(padded(box, 2)));
      if (!box || (!covered && !isFree(padded(L.bounds(at, at), 3)))) continue;
      write(letters, box);
      named.push(at);
      if (!covered) mdirpSvg("circle", { cx: at.x + corner.x, cy: at.y + corner.y, r: 1.5 }, sheet.svg);
    }
  }

  function draw() {
    [corner, size, taken] = [map.getPixelBounds().min.subtract(sheet.clear().min), map.getSize(), [...scene.taken]];
    family = known.length && getComputedStyle(map.getContainer()).fontFamily;
    const origin = map.getPixelBounds().min;
    const world = 256 * 2 ** map.getZoom();
    const towns = known
      .map((town) => ({ ...town, at: L.point(town.x * world - origin.x, town.y * world - origin.y, true) }))
      .filter(({ at }) => at.x >= 0 && at.y >= 0 && at.x <= size.x && at.y <= size.y)
      .sort((a, b) => b.population - a.population);
    nameRegions("country", towns);
    nameRegions("state", towns);
    nameTowns(towns);
  }

  map.on("labelled", (labelled) => ((scene = labelled), draw()));
  // A town's x and y are shares of the world's width.
  return (towns) => ((known = towns), settled.clear(), draw());
}
