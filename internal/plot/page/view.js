// What part of the scene is in sight, and what lies at a pixel.

const clamp = (x, low, high) => Math.min(Math.max(x, low), high);

const meets = (a, b) => a.left <= b.right && a.right >= b.left && a.top <= b.bottom && a.bottom >= b.top;

// A View is the position of its centre, the pixels in a step, and its size in
// pixels. It never changes: each move gives another.
class View {
  constructor(x, y, scale, width, height) {
    this.width = width;
    this.height = height;
    this.fitScale = Math.min(width / data.width, height / data.height);
    this.x = clamp(x, 0, data.width);
    this.y = clamp(y, 0, data.height);
    this.scale = clamp(scale, this.fitScale / 4, 2);
  }

  at(x, y, scale = this.scale) { return new View(x, y, scale, this.width, this.height); }

  whole() { return this.at(data.width / 2, data.height / 2, this.fitScale); }

  // A view of everything stays one.
  resized(width, height) {
    const view = new View(this.x, this.y, this.scale, width, height);
    return this.scale === this.fitScale ? view.whole() : view;
  }

  panned(dx, dy) { return this.at(this.x - dx / this.scale, this.y - dy / this.scale); }

  zoomed(factor, px = this.width / 2, py = this.height / 2) {
    return this.pinned(this.position(px, py), this.scale * factor, px, py);
  }

  // The view at a scale that has a position at a pixel.
  pinned([x, y], wanted, px, py) {
    const { scale } = this.at(x, y, wanted);
    return this.at(x - (px - this.width / 2) / scale, y - (py - this.height / 2) / scale, scale);
  }

  position(px, py) { return [this.x + (px - this.width / 2) / this.scale, this.y + (py - this.height / 2) / this.scale]; }

  pixel(x, y) { return [(x - this.x) * this.scale + this.width / 2, (y - this.y) * this.scale + this.height / 2]; }

  box(left, top, right, bottom) {
    [left, top] = this.position(left, top);
    [right, bottom] = this.position(right, bottom);
    return { left, top, right, bottom };
  }

  // The shapes within reach of a pixel, the nearest first, each with its nearest point.
  shapesAt(shapes, px, py, reach) {
    const box = this.box(px - reach, py - reach, px + reach, py + reach), target = this.position(px, py), found = [];
    for (const shape of shapes) {
      const hit = { item: shape, distance: Infinity };
      for (const run of shape.runs) if (meets(run, box)) approach(hit, run.points, target);
      if (hit.distance * this.scale <= reach) found.push(hit);
    }
    // Of lines that coincide, the last is on top.
    return found.reverse().sort((a, b) => a.distance - b.distance);
  }
}

// Moves hit.at to the point of a run that is nearest to a target, if that is nearer.
function approach(hit, points, [x, y]) {
  for (let i = 2; i < points.length; i += 2) {
    const dx = points[i] - points[i - 2], dy = points[i + 1] - points[i - 1];
    const px = x - points[i - 2], py = y - points[i - 1];
    const t = clamp((px * dx + py * dy) / (dx * dx + dy * dy) || 0, 0, 1);
    const distance = Math.hypot(px - t * dx, py - t * dy);
    if (distance < hit.distance) Object.assign(hit, { distance, at: [points[i - 2] + t * dx, points[i - 1] + t * dy] });
  }
}

// The box round shapes, or null if they are all empty.
function bounds(shapes) {
  let box = null;
  for (const run of shapes.flatMap((shape) => shape.runs)) {
    box ??= { ...run };
    extend(box, run.left, run.top);
    extend(box, run.right, run.bottom);
  }
  return box;
}

// A position on a shape, far from its ends, unless it is empty.
function middle({ runs }) {
  if (!runs.length) return null;
  const { points } = runs[runs.length >> 1], i = 2 * (points.length >> 2);
  return [(points[i - 2] + points[i]) / 2, (points[i - 1] + points[i + 1]) / 2];
}
