// The page's state: the tab, the filters and the selection.

const map = new LineMap(byId("map"), (pen) => paintOverlay(map, pen));
const list = new List(chooseRow);
const pressedKinds = new Set();
let tab = null;
// The selection is one of several items: those of the list, or the hits at a pixel.
let selection = null;

function showTab(name) {
  tab = name;
  for (const other of ["findings", "lines", "summary"]) byId(`tab-${other}`).setAttribute("aria-current", other === name);
  byId("summary").hidden = name !== "summary";
  byId("browse").hidden = name === "summary";
  byId("kinds").hidden = byId("remark").hidden = name !== "findings";
  fold(false);
  filter();
}

function fold(folded) { byId("fold").setAttribute("aria-pressed", document.body.classList.toggle("folded", folded)); }

// Brings the list and the rings into line with the tab, the search and the kinds.
function filter() {
  const query = byId("search").value;
  if (tab === "lines") list.show(searchLines(query, map.layer), routeHeadline);
  else list.show(searchFindings(query, wantedKinds()), headline);
  map.show({ findings: tab === "lines" ? [] : list.items });
  // The selection stays, and is stepped from its new place in the list if it has one.
  if (selection && !selection.hits) select({ index: rowOf(selection.item), item: selection.item, at: selection.at });
}

// Until kinds are pressed, all show but those that would bury the others.
function wantedKinds() {
  const usual = kinds.filter((kind) => !kind.routine);
  return new Set(pressedKinds.size ? pressedKinds : usual.length ? usual : kinds);
}

const rowOf = (item) => list.items.findIndex((other) => other === item || (item.route && other.route === item.route));

function showLayer(layer) {
  hideTip(map);
  map.show({ layer: Math.min(layer, layers.length - 1) });
  byId("before").setAttribute("aria-pressed", map.layer === BEFORE);
  byId("after").setAttribute("aria-pressed", map.layer === AFTER);
  if (tab === "lines") filter();
  select(selection);
  if (selection?.item.kind) reveal(selection.item.at[map.layer]);
}

function select(next) {
  selection = next;
  map.select(next);
  list.mark(next ? rowOf(next.item) : -1);
  if (!next) return (byId("card").hidden = true);
  const count = (next.hits ?? list.items).length;
  showCard(next, map.layer, next.index < 0 ? "Not in the list" : `${digits(next.index + 1)} of ${digits(count)}${next.hits ? " here" : ""}`);
  byId("previous").disabled = byId("next").disabled = count < (next.index < 0 ? 1 : 2);
}

function chooseRow(index) {
  const item = list.items[index];
  select({ index, item, at: middle(item) });
  goTo(item);
}

function chooseAt(px, py, reach) {
  hideTip(map);
  const hits = map.itemsAt(px, py, reach);
  if (!hits.length) return select(null);
  // From a ring that stands for one finding, Next leads on through the list.
  if (hits[0].item.kind && !hits[1]?.item.kind) return chooseRow(rowOf(hits[0].item));
  chooseHit(hits, 0);
}

function chooseHit(hits, index) {
  select({ hits, index, ...hits[index] });
  if (hits[index].item.kind) goTo(hits[index].item);
  else reveal(hits[index].at);
}

function step(by) {
  const count = (selection?.hits ?? list.items).length, from = selection?.index ?? -1;
  if (!count) return;
  const index = from < 0 && by < 0 ? count - 1 : (from + by + count) % count;
  if (selection?.hits) chooseHit(selection.hits, index);
  else chooseRow(index);
}

// The width of the map that the card leaves free.
function freeWidth() {
  const card = byId("card").getBoundingClientRect(), canvas = map.canvas.getBoundingClientRect();
  return card.left > canvas.left ? card.left - canvas.left : canvas.width;
}

// Pans to a position if it is out of sight, or under the card.
function reveal(at) {
  const { view } = map, [px, py] = view.pixel(...at), width = freeWidth();
  if (px < 0 || py < 0 || px > width || py > view.height) map.move(view.pinned(at, view.scale, width / 2, view.height / 2));
}

// Shows all of a route or of a finding's stretch, but no closer than it takes to see its lanes or its size.
function goTo(item) {
  const { view } = map, width = freeWidth(), box = bounds(item.kind ? [item] : involved(item, map.layer));
  let centre = item.at?.[map.layer];
  if (box) centre = [(box.left + box.right) / 2, (box.top + box.bottom) / 2];
  if (!centre) return;
  const pixelsInDetail = 8, detail = data.gap || Math.min(item.size / 5 || Infinity, data.metres ? 3 : Infinity);
  const close = Math.max(2 * view.fitScale, detail < Infinity ? (pixelsInDetail * ground(centre[1])) / detail : 8 * view.fitScale);
  const whole = box ? 0.75 * Math.min(width / (box.right - box.left), view.height / (box.bottom - box.top)) : Infinity;
  map.move(view.pinned(centre, Math.min(close, whole), width / 2, view.height / 2));
}

const kindButtons = kinds.map((kind) => button(() => {
  if (!pressedKinds.delete(kind)) pressedKinds.add(kind);
  showKinds();
  filter();
}, swatch("ring", kind), kind.name, element("small", digits(kind.count))));

function showKinds() {
  kinds.forEach((kind, i) => {
    kindButtons[i].setAttribute("aria-pressed", pressedKinds.has(kind));
    kindButtons[i].classList.toggle("off", !wantedKinds().has(kind));
  });
}

const actions = {
  "tab-findings": () => showTab("findings"),
  "tab-lines": () => showTab("lines"),
  "tab-summary": () => showTab("summary"),
  fold: () => fold(),
  before: () => showLayer(BEFORE),
  after: () => showLayer(AFTER),
  in: () => map.move(map.view.zoomed(2, freeWidth() / 2)),
  out: () => map.move(map.view.zoomed(0.5, freeWidth() / 2)),
  fit: () => map.move(map.view.whole()),
  previous: () => step(-1),
  next: () => step(1),
  close: () => select(null),
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
byId("search").oninput = filter;
watchGestures(map, { tap: chooseAt, hover: (...at) => showTip(map, ...at), leave: () => hideTip(map) });

byId("layers").hidden = layers.length === 1;
byId("tab-findings").hidden = findings.length === 0;
byId("tab-findings").append(" ", element("small", digits(findings.length)));
byId("kinds").append(...kindButtons);
showKinds();
showLayer(AFTER);
showTab(findings.length ? "findings" : "lines");
