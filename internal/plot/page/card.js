// The card tells all that is known of the selected item.

function attributeTable(shape) {
  const rows = [...(shape.id ? [["feature id", shape.id]] : []), ...attributes(shape)];
  if (!rows.length) return element("small", "No attributes.");
  // Spaces let a list of numbers wrap between them.
  const cell = (value) => (/^\[[\d,]*\]$/.test(value) ? value.replaceAll(",", ", ") : value ?? element("span", "null"));
  return element("table", ...rows.map(([name, value]) => element("tr", element("th", name), element("td", element("div", cell(value))))));
}

// Shapes that open to show their attributes, a few dozen at a time.
function shapeList(heading, shapes) {
  const atOnce = 40;
  const row = (shape) => {
    const made = element("details", element("summary", headline(shape), element("i.chevron")));
    made.addEventListener("toggle", () => made.append(attributeTable(shape)), { once: true });
    return made;
  };
  const rowsFrom = (first) => {
    const left = shapes.length - first - atOnce;
    const more = button(() => more.replaceWith(...rowsFrom(first + atOnce)), `Show more (${digits(left)} left)`);
    return [...shapes.slice(first, first + atOnce).map(row), ...(left > 0 ? [more] : [])];
  };
  return shapes.length ? [element("h2", heading), ...rowsFrom(0)] : [];
}

// The clipboard's newer interface is missing from pages served without TLS.
function copy(text, pressed) {
  const name = pressed.textContent;
  document.addEventListener("copy", (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
    pressed.textContent = "Copied";
    if (name !== "Copied") setTimeout(() => (pressed.textContent = name), 1200);
  }, { once: true });
  getSelection().selectAllChildren(byId("place")); // Safari copies nothing without a selection
  document.execCommand("copy");
  getSelection().removeAllRanges();
}

function placeRow([x, y]) {
  const text = Object.assign(element("span", `${x}, ${y}`), { id: "place" });
  const plain = Object.assign(button(() => copy(text.textContent, plain), "Copy"), { id: "copy" });
  const wkt = Object.assign(button(() => copy(`POINT (${x} ${y})`, wkt), "WKT"), { id: "wkt", title: "Copy as well-known text" });
  return element("div.place", element("div", element("small", data.lonLat ? "longitude, latitude" : "x, y"), text), plain, wkt);
}

function findingCard(finding, layer) {
  const [[x0, y0], [x1, y1]] = finding.at, moved = Math.hypot(x1 - x0, y1 - y0) * ground(y0);
  const elsewhere = layer === AFTER && moved > 0;
  let note = "";
  if (finding.undone) note = "The gap undid this one: the lanes do not cross here.";
  else if (elsewhere && moved > data.gap) note = `The lanes cross here, ${lengthText(moved)} from its place in Before.`;
  // A computed place has more digits than mean anything.
  const place = elsewhere ? coordinates(finding.at[AFTER]) : rounded(finding.place, data.step / 10);
  const lanes = data.byRoute && layer === AFTER && finding.features.flatMap((shape) => shape.counterparts.slice(0, 1));
  const reason = finding.reason.replace(/^./, (first) => first.toUpperCase());
  return [
    headline(finding),
    element("p", `${reason}. ${note}`),
    placeRow(place),
    ...shapeList("Features", lanes || finding.features),
    element("p", finding.ids && element("small", `Ids: ${finding.ids.join(", ")}`)),
  ];
}

function shapeCard(shape, at) {
  const others = shape.route?.shapes[shape.layer].filter((other) => other !== shape) ?? [];
  const madeFrom = shape.layer === AFTER && (data.merged || shape.counterparts.length > 1) ? shape.counterparts : [];
  return [
    headline(shape),
    ...(at ? [placeRow(coordinates(at))] : []),
    attributeTable(shape),
    ...shapeList(`Made from ${counted(madeFrom.length, "feature")}`, madeFrom),
    ...shapeList(`${counted(others.length, "more feature")} of “${shape.route?.name}”`, others),
  ];
}

function showCard({ item, at }, layer, position) {
  byId("card").hidden = false;
  byId("position").textContent = position;
  byId("details").replaceChildren(...(item.kind ? findingCard(item, layer) : shapeCard(item, at)));
  byId("details").scrollTop = 0;
}
