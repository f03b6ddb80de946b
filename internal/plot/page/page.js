const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const conflicts = data.conflicts ?? [];
byId("conflicts").hidden = conflicts.length === 0;
byId("layers").hidden = data.layers.length === 1;
const map = new LineMap(byId("map"), data);

// Everything from the data reaches the page through here, as text.
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const counted = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;

function showLayer(layer) {
  map.setLayer(Math.min(layer, data.layers.length - 1));
  byId("before").setAttribute("aria-pressed", map.layer === 0);
  byId("after").setAttribute("aria-pressed", map.layer === 1);
  hideTip();
}

function showScale() {
  const perPixel = map.ground(map.view.y) / map.view.scale, most = 160 * perPixel;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = power * ([5, 2].find((n) => n * power <= most) ?? 1);
  const [unit, size] = !data.metres ? ["units", 1] : length >= 1000 ? ["km", 1000] : ["m", 1];
  byId("scale").style.width = `${length / perPixel}px`;
  byId("scale").textContent = `${Number((length / size).toPrecision(1))} ${unit}`;
}

// The list of conflicts grows as it is scrolled.

const list = byId("list");

const describeConflict = (conflict) => [
  element("b", data.texts[conflict.parties]),
  element("span", `${data.texts[conflict.kind]}: ${data.texts[conflict.reason]}`),
];

function listConflicts(count) {
  for (const conflict of conflicts.slice(list.childElementCount, count)) {
    const button = element("button", ...describeConflict(conflict));
    button.onclick = () => select(conflict === map.selected ? null : conflict);
    list.append(element("li", button));
  }
}

function select(conflict) {
  list.querySelector("[aria-current]")?.removeAttribute("aria-current");
  map.select(conflict);
  hideTip();
  if (!conflict) return;
  const index = conflicts.indexOf(conflict);
  // Listing every row up to a far one would stall the page.
  if (index >= list.childElementCount + 5000) return;
  listConflicts(index + 20);
  list.children[index].firstChild.setAttribute("aria-current", true);
  list.children[index].scrollIntoView({ block: "nearest" });
}

// The tip describes what is under the pointer.

const tip = byId("tip");

function describeShapes([shape, ...others]) {
  const mostRows = 20, record = data.records[shape.record], table = element("table");
  for (let i = 0; i < Math.min(record.length, 2 * mostRows); i += 2) {
    table.append(element("tr", element("td", data.texts[record[i]]), element("td", data.texts[record[i + 1]])));
  }
  const name = data.texts[shape.name];
  const parts = [element("b", name ? `#${shape.number} “${name}”` : `Feature #${shape.number}`), table];
  if (record.length > 2 * mostRows) parts.push(element("p", `and ${record.length / 2 - mostRows} more`));
  if (others.length) parts.push(element("p", `${counted(others.length, "more feature")} here`));
  return parts;
}

function hideTip() {
  tip.hidden = true;
  map.hovered = null;
  map.repaint();
}

function showTip(px, py) {
  const conflict = map.conflictAt(px, py), shapes = conflict ? [] : map.shapesAt(px, py);
  if (!conflict && !shapes.length) return tip.hidden || hideTip();
  tip.replaceChildren(...(conflict ? describeConflict(conflict).map((part) => element("div", part)) : describeShapes(shapes)));
  tip.hidden = false;
  const beside = (at, size, room) => (at + 16 + size <= room ? at + 16 : Math.max(0, at - 16 - size));
  tip.style.left = `${beside(px, tip.offsetWidth, map.width)}px`;
  tip.style.top = `${beside(py, tip.offsetHeight, map.height)}px`;
  map.hovered = shapes[0] ?? null;
  map.repaint();
}

// One pointer pans and two pinch. A press that does not move is a click.

const pointers = new Map();
let dragged = 0;

map.canvas.onpointerdown = (event) => {
  map.canvas.setPointerCapture(event.pointerId);
  pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
  dragged = 0;
};

map.canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
  if (!pointers.has(pointerId)) return showTip(x, y);
  const [oldX, oldY] = pointers.get(pointerId);
  pointers.set(pointerId, [x, y]);
  dragged += Math.hypot(x - oldX, y - oldY);
  hideTip();
  const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
  if (!other) return map.pan(x - oldX, y - oldY);
  map.pan((x - oldX) / 2, (y - oldY) / 2);
  const apart = (px, py) => Math.max(1, Math.hypot(px - other[0], py - other[1]));
  map.zoom(apart(x, y) / apart(oldX, oldY), (x + other[0]) / 2, (y + other[1]) / 2);
};

map.canvas.onpointerup = ({ pointerId, offsetX: x, offsetY: y }) => {
  if (!pointers.delete(pointerId) || dragged > 4) return;
  const conflict = map.conflictAt(x, y);
  if (conflict || map.selected) select(conflict ?? null);
  else showTip(x, y);
};

map.canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
map.canvas.onpointerleave = (event) => event.pointerType === "touch" || hideTip();
map.canvas.ondblclick = (event) => map.zoom(2, event.offsetX, event.offsetY);

map.canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  hideTip();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  map.zoom(2 ** clamp(-pixels / 200, -1, 1), event.offsetX, event.offsetY);
}, { passive: false });

const keys = {
  b: (byId("before").onclick = () => showLayer(0)),
  a: (byId("after").onclick = () => showLayer(1)),
  "+": (byId("in").onclick = () => map.zoom(2)),
  "=": () => map.zoom(2),
  "-": (byId("out").onclick = () => map.zoom(0.5)),
  0: (byId("fit").onclick = () => {
    select(null);
    map.fit();
  }),
  escape: () => select(null),
  arrowleft: () => map.pan(80, 0),
  arrowright: () => map.pan(-80, 0),
  arrowup: () => map.pan(0, 80),
  arrowdown: () => map.pan(0, -80),
};

onkeydown = (event) => {
  const action = keys[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
};

onresize = () => {
  map.measure();
  map.repaint();
};

byId("marks").onchange = (event) => {
  map.showMarks = event.target.checked;
  map.repaint();
};

list.onscroll = () => {
  if (list.scrollTop + 2 * list.clientHeight >= list.scrollHeight) listConflicts(list.childElementCount + 100);
};

map.onPaint = showScale;
byId("count").textContent = counted(conflicts.length, "conflict");
listConflicts(100);
showLayer(1);
