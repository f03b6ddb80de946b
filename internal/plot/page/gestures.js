// One pointer pans and two pinch. A press that hardly moves is a tap. Handlers
// get a pixel, and the reach of the pointer: a finger is less exact than a mouse.
function watchGestures(map, { tap, hover, leave }) {
  const { canvas } = map, pointers = new Map();
  const reach = ({ pointerType }) => (pointerType === "touch" ? 16 : 6);
  let dragging = false;

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    dragging = pointers.size > 1;
  };

  canvas.onpointermove = (event) => {
    const { pointerId, offsetX: x, offsetY: y } = event;
    if (!pointers.has(pointerId)) return hover(x, y, reach(event));
    const [oldX, oldY] = pointers.get(pointerId);
    dragging ||= Math.hypot(x - oldX, y - oldY) > reach(event) / 2;
    if (!dragging) return;
    pointers.set(pointerId, [x, y]);
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    if (!other) return map.move(map.view.panned(x - oldX, y - oldY));
    const apart = (px, py) => Math.max(1, Math.hypot(px - other[0], py - other[1]));
    const panned = map.view.panned((x - oldX) / 2, (y - oldY) / 2);
    map.move(panned.zoomed(apart(x, y) / apart(oldX, oldY), (x + other[0]) / 2, (y + other[1]) / 2));
  };

  canvas.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && !dragging) tap(event.offsetX, event.offsetY, reach(event));
  };
  canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointerleave = leave;
  canvas.ondblclick = (event) => map.move(map.view.zoomed(2, event.offsetX, event.offsetY));

  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    map.move(map.view.zoomed(2 ** clamp(-pixels / 200, -1, 1), event.offsetX, event.offsetY));
  }, { passive: false });
}
