// A Pen draws shapes and dots on a canvas, in one view.

const INK = "#1f2933";

class Pen {
  constructor(canvas, view) {
    const width = Math.ceil(view.width * devicePixelRatio), height = Math.ceil(view.height * devicePixelRatio);
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.context = canvas.getContext("2d");
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.clearRect(0, 0, view.width + 1, view.height + 1);
    this.context.lineCap = this.context.lineJoin = "round";
    this.view = view;
    this.inSight = view.box(-30, -30, view.width + 30, view.height + 30);
    this.origin = view.pixel(0, 0);
    this.segments = 0; // drawn so far

    // Lines are thinner the more there are, but fill most of a lane once lanes show.
    const usual = clamp(2 * Math.sqrt(view.scale / view.fitScale / (1 + layers[BEFORE].length / 2000)), 0.6, 2);
    this.lineWidth = clamp(0.65 * (data.gap / ground(view.y)) * view.scale, usual, 6);
  }

  // Draws shapes wider by some pixels, in their own colours unless one is given.
  lines(shapes, wider = 0, colour) {
    for (const { runs, style } of shapes) {
      if (!this.trace(runs)) continue;
      const width = this.lineWidth * style.width + wider;
      if (style.casing && !colour) this.stroke(style.casing, width + 1.2);
      this.stroke(colour ?? style.colour, style.casing && !colour ? Math.max(width - 0.6, 1) : width);
    }
  }

  stroke(colour, width) {
    this.context.strokeStyle = colour;
    this.context.lineWidth = width;
    this.context.stroke();
  }

  // Makes a path of the runs in sight, if any are, without what is too fine to see.
  trace(runs) {
    const { context, view: { scale }, origin: [x0, y0] } = this, before = this.segments;
    let lastX = NaN, lastY = NaN;
    for (const run of runs) {
      if (!meets(run, this.inSight)) continue;
      if (this.segments === before) context.beginPath();
      const { points } = run;
      for (let i = 0; i < points.length; i += 2) {
        const x = x0 + points[i] * scale, y = y0 + points[i + 1] * scale;
        if (i === 0) {
          if (x !== lastX || y !== lastY) context.moveTo(x, y);
        } else if (i + 2 === points.length || Math.abs(x - lastX) + Math.abs(y - lastY) > 1) {
          context.lineTo(x + 0.001, y); // so that a point has a length, and shows
          this.segments++;
        } else {
          continue;
        }
        lastX = x;
        lastY = y;
      }
    }
    return this.segments > before;
  }

  circle([px, py], radius, colour, width, fill) {
    const { context } = this;
    context.beginPath();
    context.arc(px, py, radius, 0, 2 * Math.PI);
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    this.stroke(colour, width);
  }

  // A white edge lifts a ring from lines of its own colour.
  ring(pixel, radius, colour, width) {
    this.circle(pixel, radius, "#fff", width + 2);
    this.stroke(colour, width);
  }

  // Copies a canvas that was drawn in another view.
  image(canvas, view, opacity) {
    const stretch = this.view.scale / view.scale, [px, py] = this.view.pixel(...view.position(0, 0));
    this.context.globalAlpha = opacity;
    this.context.drawImage(canvas, px, py, (stretch * canvas.width) / devicePixelRatio, (stretch * canvas.height) / devicePixelRatio);
    this.context.globalAlpha = 1;
  }
}
