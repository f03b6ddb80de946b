// Keys act on what has the focus: list.js has those of the list.

const pan = (dx, dy) => () => map.move(map.view.panned(dx, dy));

const mapKeys = {
  arrowleft: pan(40, 0),
  arrowright: pan(-40, 0),
  arrowup: pan(0, 40),
  arrowdown: pan(0, -40),
  // The reach is half a pan, so that no line can be stepped over.
  enter: () => chooseAt(map.view.width / 2, map.view.height / 2, 20),
};

const searchKeys = {
  arrowdown: () => enterList(),
  enter: () => enterList(),
};

const pageKeys = {
  n: actions.next,
  p: actions.previous,
  b: actions.before,
  a: actions.after,
  "+": actions.in,
  "=": actions.in,
  "-": actions.out,
  0: actions.fit,
  escape: actions.close,
  c: () => selection && byId("copy")?.click(),
  "/": () => {
    select(null); // on a narrow page the card covers the search
    showTab(tab === "summary" ? "lines" : tab);
    byId("search").select();
  },
};

function enterList() {
  if (!list.items.length) return;
  chooseRow(0);
  list.buttons[0].focus();
}

onkeydown = (event) => {
  const { target } = event, key = event.key.toLowerCase(), onMap = target === map.canvas || target === document.body;
  const action = target === byId("search") ? searchKeys[key] : pageKeys[key] ?? (onMap && mapKeys[key]);
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
};
