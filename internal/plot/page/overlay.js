// What lies over the map: the scale bar, the legend and the tip.

function showScale({ y, scale, width }) {
  const perPixel = ground(y) / scale, most = Math.min(140, width / 3) * perPixel;
  const power = 10 ** Math.floor(Math.log10(most)), length = power * ([5, 2].find((n) => n * power <= most) ?? 1);
  byId("scale").style.width = `${length / perPixel}px`;
  byId("scale").textContent = lengthText(length);
}

// The samples are as wide as the lines on the map.
function showLegend(map, pen) {
  const rows = [];
  if (map.layer === AFTER && data.legend?.length > 1) {
    rows.push(element("b", data.widthBy), ...data.legend.map((sample) => {
      const stroke = swatch("stroke", sample);
      stroke.style.height = `${sample.width * pen.lineWidth}px`;
      return element("div", stroke, sample.label);
    }));
  }
  for (const [name, background] of map.nodes.length ? [["Node", "#fff"], ["Dead end", INK]] : []) {
    rows.push(element("div", swatch("ring", { colour: INK }), name));
    rows.at(-1).firstChild.style.background = background;
  }
  byId("legend").replaceChildren(...rows);
}

let tipView = null; // the view in which the tip was opened

function showTip(map, px, py, reach) {
  const tip = byId("tip"), [first, ...others] = map.itemsAt(px, py, reach);
  if (!first) return hideTip(map);
  tip.replaceChildren(headline(first.item), element("small", others.length ? `Click to see all ${digits(others.length + 1)} here` : ""));
  tip.hidden = false;
  const beside = (at, size, room) => (at + 16 + size <= room ? at + 16 : Math.max(0, at - 16 - size));
  tip.style.left = `${beside(px, tip.offsetWidth, map.view.width)}px`;
  tip.style.top = `${beside(py, tip.offsetHeight, map.view.height)}px`;
  tipView = map.view;
  map.hovered = first.item;
  map.repaint();
}

function hideTip(map) {
  if (!map.hovered) return;
  byId("tip").hidden = true;
  map.hovered = null;
  map.repaint();
}

function paintOverlay(map, pen) {
  if (map.view !== tipView) hideTip(map);
  showScale(map.view);
  showLegend(map, pen);
}
