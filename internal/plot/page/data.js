"use strict";
// The scene that pack.go wrote, as shapes, routes and findings that point to each other.

const data = JSON.parse(document.getElementById("data").textContent);
const [BEFORE, AFTER] = [0, 1];

// Cuts packed lines into short runs with boxes, so that drawing and searching
// skip what is out of sight.
function unpackLines(lines) {
  const pointsInRun = 32, runs = [];
  for (const steps of lines) {
    let x = 0, y = 0, run = null;
    for (let i = 0; i < steps.length; i += 2) {
      x += steps[i];
      y += steps[i + 1];
      if (run) {
        run.points.push(x, y);
        extend(run, x, y);
      }
      if (!run || (run.points.length === 2 * pointsInRun && i + 2 < steps.length)) {
        run = { points: [x, y], left: x, right: x, top: y, bottom: y };
        runs.push(run);
      }
    }
    if (steps.length === 2) run.points.push(x, y);
  }
  return runs;
}

function extend(box, x, y) {
  box.left = Math.min(box.left, x);
  box.right = Math.max(box.right, x);
  box.top = Math.min(box.top, y);
  box.bottom = Math.max(box.bottom, y);
}

const routes = (data.routes ?? []).map((name) => ({ name: data.texts[name], shapes: [[], []] }));

const unpackShape = (packed, layer) => ({
  layer,
  runs: unpackLines(packed.l),
  style: data.styles[packed.s],
  number: packed.i,
  id: data.texts[packed.id ?? 0],
  name: data.texts[packed.n ?? 0],
  record: data.records?.[packed.r],
  route: routes[packed.o],
  counterparts: [], // in the other layer: what it became, or was made from
});

const layers = data.layers.map((shapes, layer) => shapes.map((packed) => unpackShape(packed, layer)));
const base = data.base.map((packed) => unpackShape(packed));
const nodes = data.nodes.map((packed) => ({ ...unpackShape(packed, AFTER), node: packed.e ? "Dead end" : "Node" }));
const inputs = (numbers = []) => numbers.map((i) => layers[BEFORE][i]).filter(Boolean);

for (const shape of layers.flat()) shape.route?.shapes[shape.layer].push(shape);
layers[AFTER]?.forEach((shape, i) => {
  shape.counterparts = inputs(data.layers[AFTER][i].f);
  for (const source of shape.counterparts) source.counterparts.push(shape);
});

const kinds = (data.kinds ?? []).map((kind) => ({ ...kind, style: { colour: kind.colour, width: 1 } }));
const findings = (data.findings ?? []).map((packed) => ({
  kind: kinds[packed.k],
  style: kinds[packed.k].style,
  reason: data.texts[packed.r],
  size: packed.z,
  features: inputs(packed.f),
  ids: packed.d,
  place: packed.p,
  at: [packed.a, packed.c ?? packed.a], // by layer
  undone: packed.u,
  layer: packed.n && AFTER, // the only one that has its stretch, if any
  runs: unpackLines(packed.l ?? []),
}));
data.layers = data.findings = null; // their memory is better spent on drawing

// The attributes of a shape, as pairs of a name and a text or null.
const attributes = ({ record }) =>
  Array.from({ length: record.length / 2 }, (_, i) => [data.texts[record[2 * i]], data.texts[record[2 * i + 1]] ?? null]);

const isMerged = (shape) => data.merged && shape.layer === AFTER;
const total = (shape) => attributes(shape).find(([name]) => name === data.widthBy)?.[1];

// The shapes of a layer that a finding is about, or that are on a shape's route.
function involved(item, layer) {
  const inLayer = (shape) => (shape.layer === layer ? [shape] : shape.counterparts);
  const wholeRoute = (shape) => (shape.route?.shapes[shape.layer] ?? [shape]).flatMap(inLayer);
  const shapes = item.kind ? item.features.flatMap(data.byRoute ? wholeRoute : inLayer) : item.node ? [] : wholeRoute(item);
  return [...new Set(shapes)];
}

// The length of a step on the ground, at height y.
function ground(y) {
  const last = data.ground.length - 1, band = (y / data.height) * last, i = Math.max(0, Math.min(Math.floor(band), last - 1));
  return data.ground[i] + (band - i) * (data.ground[i + 1] - data.ground[i]);
}

// The input's coordinates of a position, with the digits that a step can tell.
function coordinates([east, south]) {
  let x = data.corner[0] + east * data.step, y = data.corner[1] - south * data.step;
  if (data.lonLat) {
    const radian = 180 / Math.PI, limit = data.limit / radian, edge = Math.asinh(Math.tan(limit)) * radian;
    const inside = Math.max(-edge, Math.min(y, edge));
    y = Math.atan(Math.sinh(inside / radian)) * radian + (y - inside) * Math.cos(limit);
    if (x > 180) x -= 360;
  }
  return rounded([x, y], data.step);
}

function rounded(point, precision) {
  const decimals = Math.max(0, Math.min(Math.floor(-Math.log10(precision)), 100));
  return point.map((value) => Number(value.toFixed(decimals)));
}
