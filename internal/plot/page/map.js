// A Sheet keeps what it drew as an image. If drawing was slow, the image is only
// moved and stretched until a gesture rests.
class Sheet {
  constructor(draw) {
    this.draw = draw;
    this.canvas = document.createElement("canvas");
    this.view = null; // that the image shows, or null if it is out of date
  }

  // Returns whether the image is sharp.
  paint(pen, resting, opacity = 1) {
    if (!this.view || (this.view !== pen.view && (resting || !this.slow))) {
      const own = new Pen(this.canvas, (this.view = pen.view));
      this.draw(own);
      // Timing would miss the work that the browser puts off, so count segments.
      this.slow = own.segments > 3000;
    }
    pen.image(this.canvas, this.view, opacity);
    return this.view === pen.view;
  }
}

// A LineMap shows one layer, the findings that pass the filters, and the selection.
class LineMap {
  constructor(canvas, onPaint) {
    Object.assign(this, { canvas, onPaint, layer: layers.length - 1, findings: [], selected: null, hovered: null });
    this.lit = []; // the shapes that the selection involves
    this.rings = []; // the findings that have a ring
    this.nodes = []; // those that are drawn
    this.all = new Sheet((pen) => this.drawAll(pen));
    this.chosen = new Sheet((pen) => this.drawSelection(pen));
    this.view = new View(0, 0, 1, 1, 1).whole();
    new ResizeObserver(() => this.measure()).observe(canvas);
  }

  measure() {
    this.view = this.view.resized(this.canvas.clientWidth || 1, this.canvas.clientHeight || 1);
    this.paint(true);
  }

  move(view) {
    this.view = view;
    this.repaint();
  }

  // Changes the layer or the findings.
  show(changes) {
    Object.assign(this, changes);
    this.all.view = null;
    this.select(this.selected);
  }

  // Takes an item with the position to mark, or null.
  select(selected) {
    this.selected = selected;
    this.lit = selected ? involved(selected.item, this.layer) : [];
    this.chosen.view = null;
    this.repaint();
  }

  repaint() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.paint(false);
    });
  }

  paint(resting) {
    clearTimeout(this.timer);
    const pen = new Pen(this.canvas, this.view);
    this.sharp = this.all.paint(pen, resting, this.lit.length ? 0.35 : 1);
    if (this.selected && !this.chosen.paint(pen, resting)) this.sharp = false;
    if (!this.sharp) this.timer = setTimeout(() => this.paint(true), 120);
    if (this.hovered && this.hasLines(this.hovered)) outline(pen, [this.hovered], INK);
    this.drawMark(pen);
    this.onPaint(pen);
  }

  drawAll(pen) {
    pen.lines(base);
    pen.lines(layers[this.layer]);
    pen.lines(this.findings.filter((finding) => this.hasLines(finding)), 1.5);
    this.drawNodes(pen);
    this.drawRings(pen);
  }

  // Nodes show once they leave the lines in sight.
  drawNodes(pen) {
    const pixelsEach = 900, { view } = pen;
    this.nodes = this.layer === AFTER ? nodes.filter(({ runs }) => meets(runs[0], pen.inSight)) : [];
    if (this.nodes.length * pixelsEach > view.width * view.height) this.nodes = [];
    for (const { runs, node } of this.nodes) pen.circle(view.pixel(...runs[0].points), 3, INK, 1.2, node === "Dead end" ? INK : "#fff");
  }

  // Draws one ring for each kind in each small square. Many rings are small.
  drawRings(pen) {
    const side = 26, { view } = pen, taken = new Set();
    this.rings = this.findings.filter((finding) => {
      const [x, y] = finding.at[this.layer];
      if (!this.hasRing(finding) || !meets({ left: x, right: x, top: y, bottom: y }, pen.inSight)) return false;
      // The squares move with the map, so that rings do not flicker as it pans.
      const square = ((((x * view.scale) / side) & 0xfff) << 18) | ((((y * view.scale) / side) & 0xfff) << 6) | kinds.indexOf(finding.kind);
      return !taken.has(square) && taken.add(square);
    });
    this.radius = this.rings.length > 80 ? 3.5 : 7;
    for (const { at, kind } of this.rings.toReversed()) pen.ring(view.pixel(...at[this.layer]), this.radius, kind.colour, this.radius / 4 + 0.6);
    pen.segments += this.findings.length / 10;
  }

  hasLines(item) { return (item.layer ?? this.layer) === this.layer; }

  hasRing(finding) { return !(finding.undone && this.layer === AFTER); }

  drawSelection(pen) {
    const { item } = this.selected;
    outline(pen, this.lit, "#fff");
    if (this.hasLines(item)) outline(pen, [item], ...(item.kind ? ["#fff", 3] : [INK]));
  }

  drawMark(pen) {
    const { item, at } = this.selected ?? {};
    if (item?.kind) {
      pen.context.setLineDash(this.hasRing(item) ? [] : [3, 7]);
      pen.ring(this.view.pixel(...item.at[this.layer]), 17, item.kind.colour, 3);
      pen.context.setLineDash([]);
    } else if (at && item.layer === this.layer) {
      pen.circle(this.view.pixel(...at), 5, INK, 2.5, "#fff");
    }
  }

  // What lies at a pixel: the findings of a ring, then nodes, then lines.
  itemsAt(px, py, reach) {
    const away = ({ at }) => Math.hypot(...this.view.pixel(...at[this.layer]).map((value, i) => value - [px, py][i]));
    const ringed = this.rings.some((ring) => away(ring) <= this.radius + reach / 2);
    const near = ringed ? this.findings.filter((finding) => this.hasRing(finding) && away(finding) <= this.radius + reach) : [];
    return [
      ...near.sort((a, b) => away(a) - away(b)).map((item) => ({ item })),
      ...this.view.shapesAt(this.nodes, px, py, reach),
      ...this.view.shapesAt(layers[this.layer], px, py, reach),
    ];
  }
}

function outline(pen, shapes, colour, wider = 1.5) {
  pen.lines(shapes, wider + 3, colour);
  pen.lines(shapes, wider);
}
