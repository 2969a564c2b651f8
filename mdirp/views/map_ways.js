// Where sites and legs go on a geographic map: apart from each other, and along the roads.

// Sites on one spot, such as those placed by their town, fan out round it by the same few pixels at any zoom.
function mdirpFan(map, sites, spacing) {
  const GOLDEN_ANGLE = 2.39996;
  const spots = new Map();
  for (const site of map.options.crs === L.CRS.Simple ? [] : sites) {
    const spot = (site.home ||= site.at).map((degrees) => degrees.toFixed(4)).join();
    spots.set(spot, [...(spots.get(spot) || []), site]);
  }
  const shared = [...spots.values()].filter((together) => together.length > 1);
  const order = { plant: 0, supplier: 1, customer: 2 };
  for (const together of shared) {
    let covered = 0;
    together.sort((a, b) => order[a.kind] - order[b.kind]).forEach((site, i) => {
      const room = site.kind === "customer" ? 1 : 4.5;
      const radius = i && spacing * 0.62 * Math.sqrt(covered + room + 1);
      const shift = L.point(Math.cos(i * GOLDEN_ANGLE), Math.sin(i * GOLDEN_ANGLE)).multiplyBy(radius);
      const { lat, lng } = map.unproject(map.project(site.home).add(shift));
      site.at = [lat, lng];
      covered += room;
    });
  }
  return shared.length > 0;
}

// An encoded polyline's points, on the same side of longitude 180 as `near`.
function mdirpWay(text, near) {
  const steps = [];
  let [value, shift, lat, lon] = [0, 0, 0, 0];
  for (const letter of text) {
    const bits = letter.charCodeAt(0) - 63;
    value |= (bits & 31) << shift;
    shift += 5;
    if (bits < 32) steps.push(value & 1 ? ~(value >> 1) : value >> 1), (value = shift = 0);
  }
  return Array.from({ length: steps.length / 2 }, (_, i) => {
    [lat, lon] = [lat + steps[2 * i] / 1e5, lon + steps[2 * i + 1] / 1e5];
    return [lat, lon + 360 * Math.round((near[1] - lon) / 360)];
  });
}

// The point that lies `pixels` along a line of points.
function mdirpAlong(points, pixels) {
  for (let i = 1; i < points.length; i++) {
    const length = points[i].distanceTo(points[i - 1]);
    if (length > pixels) return points[i - 1].add(points[i].subtract(points[i - 1]).multiplyBy(pixels / length));
    pixels -= length;
  }
  return points.at(-1);
}
