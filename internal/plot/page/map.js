"use strict";

const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

// Cuts packed lines into short runs with boxes, so that drawing and searching
// skip what is out of sight.
function unpack(packed, number) {
  const pointsInRun = 32;
  const runs = [];
  for (const steps of packed.l) {
    let x = 0, y = 0, run = null;
    for (let i = 0; i < steps.length; i += 2) {
      x += steps[i];
      y += steps[i + 1];
      if (run) {
        run.points.push(x, y);
        run.left = Math.min(run.left, x);
        run.right = Math.max(run.right, x);
        run.top = Math.min(run.top, y);
        run.bottom = Math.max(run.bottom, y);
      }
      if (!run || (run.points.length === 2 * pointsInRun && i + 2 < steps.length)) {
        run = { points: [x, y], left: x, right: x, top: y, bottom: y };
        runs.push(run);
      }
    }
    if (steps.length === 2) run.points.push(x, y);
  }
  return { number, runs, colour: packed.c, width: packed.w, name: packed.n, record: packed.r };
}

function distanceToRun({ points }, x, y) {
  let least = Infinity;
  for (let i = 2; i < points.length; i += 2) {
    const dx = points[i] - points[i - 2], dy = points[i + 1] - points[i - 1];
    const px = x - points[i - 2], py = y - points[i - 1];
    const t = clamp((px * dx + py * dy) / (dx * dx + dy * dy) || 0, 0, 1);
    least = Math.min(least, Math.hypot(px - t * dx, py - t * dy));
  }
  return least;
}

const meets = (run, box) =>
  run.left <= box.right && run.right >= box.left && run.top <= box.bottom && run.bottom >= box.top;

// A LineMap draws one layer at a time. The lines are kept as an image, which is
// only moved and stretched during a gesture if it is slow to draw.
class LineMap {
  constructor(canvas, data) {
    this.canvas = canvas;
    this.data = data;
    this.layers = data.layers.map((shapes) => shapes.map(unpack));
    this.layer = this.layers.length - 1;
    this.conflicts = data.conflicts ?? [];
    this.showMarks = true;
    this.marks = []; // the conflicts that have a ring, with their pixels
    this.selected = null; // a conflict
    this.hovered = null; // a shape
    this.image = document.createElement("canvas");
    this.drawn = null; // the view that image shows
    this.slow = false;
    this.onPaint = () => {};
    this.measure();
    this.fit();
  }

  measure() {
    this.width = this.canvas.clientWidth || 1;
    this.height = this.canvas.clientHeight || 1;
    for (const canvas of [this.canvas, this.image]) {
      canvas.width = Math.ceil(this.width * devicePixelRatio);
      canvas.height = Math.ceil(this.height * devicePixelRatio);
    }
    this.fitScale = Math.min(this.width / this.data.width, this.height / this.data.height);
    this.drawn = null;
  }

  // A view is the position of its centre, and the pixels in a step.
  setView(x, y, scale) {
    this.view = {
      x: clamp(x, 0, this.data.width),
      y: clamp(y, 0, this.data.height),
      scale: this.allowedScale(scale),
    };
    this.repaint();
  }

  allowedScale(scale) { return clamp(scale, this.fitScale / 4, 2); }

  fit() { this.setView(this.data.width / 2, this.data.height / 2, this.fitScale); }

  pan(dx, dy) {
    const { x, y, scale } = this.view;
    this.setView(x - dx / scale, y - dy / scale, scale);
  }

  zoom(factor, px = this.width / 2, py = this.height / 2) {
    const [x, y] = this.position(px, py);
    const scale = this.allowedScale(this.view.scale * factor);
    this.setView(x - (px - this.width / 2) / scale, y - (py - this.height / 2) / scale, scale);
  }

  position(px, py) {
    const { x, y, scale } = this.view;
    return [x + (px - this.width / 2) / scale, y + (py - this.height / 2) / scale];
  }

  pixel(x, y) {
    const { view } = this;
    return [(x - view.x) * view.scale + this.width / 2, (y - view.y) * view.scale + this.height / 2];
  }

  box(left, top, right, bottom) {
    [left, top] = this.position(left, top);
    [right, bottom] = this.position(right, bottom);
    return { left, top, right, bottom };
  }

  // The length of a step on the ground, at height y.
  ground(y) {
    const { ground, height } = this.data;
    const band = (y / height) * (ground.length - 1), i = Math.min(Math.floor(band), ground.length - 2);
    return ground[i] + (band - i) * (ground[i + 1] - ground[i]);
  }

  lineWidth() {
    const usual = clamp(2 * Math.sqrt(this.view.scale / this.fitScale / (1 + this.layers[0].length / 2000)), 0.6, 2);
    const gap = (this.data.gap / this.ground(this.view.y)) * this.view.scale;
    return clamp(0.65 * gap, usual, 5);
  }

  setLayer(layer) {
    this.layer = layer;
    this.hovered = this.drawn = null;
    this.repaint();
  }

  // Zooms to a conflict, close enough to see lanes, or lets go of it if null.
  select(conflict) {
    this.selected = conflict;
    this.drawn = null;
    if (!conflict) return this.repaint();
    const [x, y] = conflict.at;
    const gap = this.data.gap || (this.data.metres ? 3 : 0);
    const scale = gap ? (6 * this.ground(y)) / gap : 8 * this.fitScale;
    this.setView(x, y, Math.max(scale, 2 * this.fitScale, this.view.scale));
  }

  // The shapes within a few pixels of a point, the nearest first.
  shapesAt(px, py) {
    const reach = 6;
    const box = this.box(px - reach, py - reach, px + reach, py + reach), [x, y] = this.position(px, py);
    const found = [];
    for (const shape of this.layers[this.layer]) {
      let pixels = Infinity;
      for (const run of shape.runs) {
        if (meets(run, box)) pixels = Math.min(pixels, distanceToRun(run, x, y) * this.view.scale);
      }
      if (pixels <= reach) found.push({ shape, pixels });
    }
    // Of lines that coincide, the last is on top.
    return found.reverse().sort((a, b) => a.pixels - b.pixels).map(({ shape }) => shape);
  }

  conflictAt(px, py) {
    return this.marks.find((mark) => Math.hypot(mark.px - px, mark.py - py) <= mark.radius + 2)?.conflict;
  }

  repaint() {
    clearTimeout(this.timer);
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.paint();
    });
  }

  paint() {
    const moved = this.drawn !== this.view;
    if (moved && this.drawn && this.slow) {
      this.timer = setTimeout(() => {
        this.drawn = null;
        this.repaint();
      }, 120);
    } else if (moved) {
      this.drawLines();
    }
    const pen = this.clear(this.canvas);
    const stretch = this.view.scale / this.drawn.scale, [cx, cy] = this.pixel(this.drawn.x, this.drawn.y);
    pen.drawImage(this.image, cx - (stretch * this.width) / 2, cy - (stretch * this.height) / 2,
      (stretch * this.image.width) / devicePixelRatio, (stretch * this.image.height) / devicePixelRatio);
    if (this.hovered) {
      this.stroke(pen, [this.hovered], 5, "#1f2933");
      this.stroke(pen, [this.hovered], 2);
    }
    this.drawMarks(pen);
    this.onPaint();
  }

  clear(canvas) {
    const pen = canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.width + 1, this.height + 1);
    pen.lineCap = pen.lineJoin = "round";
    return pen;
  }

  drawLines() {
    const pen = this.clear(this.image), shapes = this.layers[this.layer];
    const numbered = this.layer === 0 || this.data.aligned;
    const involved = ((numbered && this.selected?.features) || []).map((i) => shapes[i]).filter(Boolean);
    pen.globalAlpha = involved.length ? 0.2 : 1;
    // Timing would miss the work that the browser puts off, so count segments.
    this.slow = this.stroke(pen, shapes, 0) > 3000;
    pen.globalAlpha = 1;
    this.stroke(pen, involved, 1);
    this.drawn = this.view;
  }

  // Draws shapes wider by some pixels, and returns the number of segments.
  stroke(pen, shapes, wider, colour) {
    const box = this.box(-30, -30, this.width + 30, this.height + 30), width = this.lineWidth();
    const { scale } = this.view, [x0, y0] = this.pixel(0, 0);
    let segments = 0;
    for (const shape of shapes) {
      const before = segments;
      let lastX = NaN, lastY = NaN;
      for (const run of shape.runs) {
        if (!meets(run, box)) continue;
        if (segments === before) pen.beginPath();
        const { points } = run;
        for (let i = 0; i < points.length; i += 2) {
          const x = x0 + points[i] * scale, y = y0 + points[i + 1] * scale;
          if (i === 0) {
            if (x !== lastX || y !== lastY) pen.moveTo(x, y);
          } else if (i + 2 === points.length || Math.abs(x - lastX) + Math.abs(y - lastY) > 1) {
            pen.lineTo(x + 0.001, y); // so that a point has a length, and shows
            segments++;
          } else {
            continue;
          }
          lastX = x;
          lastY = y;
        }
      }
      if (segments === before) continue;
      pen.strokeStyle = colour ?? this.data.texts[shape.colour];
      pen.lineWidth = width * shape.width + wider;
      pen.stroke();
    }
    return segments;
  }

  // Draws at most one ring in each small square, and a large one for the selection.
  drawMarks(pen) {
    const radius = this.conflicts.length > 60 ? 5 : 8, taken = new Set();
    const { scale } = this.view, [x0, y0] = this.pixel(0, 0);
    this.marks = [];
    for (const conflict of this.selected ? [this.selected] : this.showMarks ? this.conflicts : []) {
      const x = conflict.at[0] * scale, y = conflict.at[1] * scale, px = x0 + x, py = y0 + y;
      if (px < -radius || py < -radius || px > this.width + radius || py > this.height + radius) continue;
      // The squares move with the map, so that rings do not flicker as it pans.
      const square = (((x / (3 * radius)) & 0x7fff) << 15) | ((y / (3 * radius)) & 0x7fff);
      if (taken.has(square)) continue;
      taken.add(square);
      this.marks.push({ conflict, px, py, radius: this.selected ? 16 : radius });
    }
    pen.strokeStyle = "#d7191c";
    pen.lineWidth = this.selected ? 3 : radius / 4 + 0.2;
    for (const { px, py, radius } of this.marks) {
      pen.beginPath();
      pen.arc(px, py, radius, 0, 2 * Math.PI);
      pen.stroke();
    }
  }
}
