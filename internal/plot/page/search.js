// Which findings and lines the list has, and in what order.

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
let foldedTexts = null;

// Returns a function that says how well a shape fits a query, from 0 for not at all.
function fitOfShape(query) {
  if (/^#\d+$/.test(query)) return (shape) => Number(`#${shape.number}` === query);
  foldedTexts ??= data.texts.map(folded);
  const holds = foldedTexts.map((text) => text.includes(query)), known = new Map();
  const fit = (shape) => {
    const names = [shape.name, shape.route?.name ?? "", shape.id].map(folded);
    if (names.includes(query)) return 3;
    if (names.some((name) => name.includes(query))) return 2;
    return Number(shape.record.some((text, i) => i % 2 === 1 && holds[text]));
  };
  return (shape) => known.get(shape) ?? known.set(shape, fit(shape)).get(shape);
}

// The items that fit, the best first.
const fitting = (items, fit) =>
  items.map((item) => [fit(item), item]).filter(([rank]) => rank > 0).sort((a, b) => b[0] - a[0]).map(([, item]) => item);

function searchFindings(text, wantedKinds) {
  const query = folded(text.trim()), ofKind = findings.filter(({ kind }) => wantedKinds.has(kind));
  if (!query) return ofKind;
  const fit = fitOfShape(query);
  return fitting(ofKind, ({ features, kind }) => features.reduce((best, shape) => Math.max(best, fit(shape)), Number(kind.name === query)));
}

const sortedLayers = [];

// Merged lines come by their total, and others by their route's name, with the nameless last.
function sortedShapes(layer) {
  const { compare } = new Intl.Collator("en", { numeric: true });
  if (data.merged && layer === AFTER) {
    const totals = new Map(layers[layer].map((shape) => [shape, Math.abs(total(shape)) || 0]));
    return layers[layer].toSorted((a, b) => totals.get(b) - totals.get(a));
  }
  const byName = routes.toSorted((a, b) => !a.name - !b.name || compare(a.name, b.name));
  return [...byName.flatMap((route) => route.shapes[layer]), ...layers[layer].filter((shape) => !shape.route)];
}

// One shape for each route.
function searchLines(text, layer) {
  const query = folded(text.trim()), shapes = (sortedLayers[layer] ??= sortedShapes(layer)), seen = new Set();
  return (query ? fitting(shapes, fitOfShape(query)) : shapes).filter(({ route }) => !route || (!seen.has(route) && seen.add(route)));
}
