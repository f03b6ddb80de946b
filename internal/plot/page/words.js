// What items are called, in the list, the card and the tip alike.

const byId = (id) => document.getElementById(id);

// Everything from the data reaches the page through here, as text. A tag may
// have classes, as in "div.entry".
function element(tag, ...children) {
  const [name, ...classes] = tag.split("."), made = document.createElement(name);
  made.classList.add(...classes);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

function button(onclick, ...children) { return Object.assign(element("button", ...children), { onclick }); }

const digits = (n) => n.toLocaleString("en");
const counted = (n, noun) => `${digits(n)} ${noun}${n === 1 ? "" : "s"}`;

function lengthText(length) {
  const [unit, size] = !data.metres ? ["units", 1] : length >= 1000 ? ["km", 1000] : ["m", 1];
  return `${digits(Number((length / size).toPrecision(3)))} ${unit}`;
}

// A feature goes by its number in the input, as in the report.
function label(shape) {
  if (shape.node) return shape.node;
  const number = isMerged(shape) ? `Line ${shape.number}` : `#${shape.number}`;
  return shape.name ? `${number} “${shape.name}”` : shape.id ? `${number} (id ${shape.id})` : number;
}

function parties({ features, kind }) {
  const named = 4, more = features.length - named;
  return [...features.slice(0, named).map(label), ...(more > 0 ? [`${digits(more)} more`] : [])].join(", ") || kind.name;
}

function swatch(shape, { colour, casing }) {
  const made = element(`i.${shape}`);
  made.style.color = colour;
  if (casing) made.style.boxShadow = `0 0 0 1px ${casing}`;
  return made;
}

const entry = (sign, title, detail) => element("span.entry", sign, element("span", element("b", title), detail && element("small", detail)));

// A finding or a shape in two lines.
function headline(item) {
  if (item.kind) {
    const size = item.size ? `, ${lengthText(item.size)}` : "";
    return entry(swatch("ring", item.kind), parties(item), item.kind.name + size);
  }
  if (item.node) return entry(swatch("ring", { colour: INK }), label(item));
  const detail = isMerged(item) ? data.widthBy && `${data.widthBy}: ${total(item) ?? "none"}` : item.route?.name !== item.name && item.route?.name;
  return entry(swatch("stroke", item.style), label(item), detail);
}

// A route, given by one of its shapes.
function routeHeadline(shape) {
  if (!shape.route?.name) return headline(shape);
  const shapes = shape.route.shapes[shape.layer];
  return entry(swatch("stroke", shape.style), shape.route.name, shapes.length > 1 && counted(shapes.length, "feature"));
}
