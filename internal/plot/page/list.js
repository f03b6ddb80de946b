// A List shows a page of items at a time, so that it stays quick with any number.
class List {
  static rowsInPage = 100;

  constructor(onChoose) {
    Object.assign(this, { onChoose, rows: byId("list"), items: [], buttons: [], first: 0 });
    byId("earlier").onclick = () => this.turn(this.first - List.rowsInPage);
    byId("later").onclick = () => this.turn(this.first + List.rowsInPage);
    this.rows.onkeydown = (event) => this.press(event);
  }

  show(items, describe) {
    Object.assign(this, { items, describe });
    this.turn(0);
  }

  turn(first) {
    const items = this.items.slice(first, first + List.rowsInPage), count = this.items.length, end = first + items.length;
    this.first = first;
    this.buttons = items.map((item, i) => button(() => this.onChoose(first + i), this.describe(item)));
    this.rows.replaceChildren(...this.buttons.map((row) => element("li", row)));
    this.mark(-1);
    byId("range").textContent = count ? `${digits(first + 1)} to ${digits(end)} of ${digits(count)}` : "Nothing fits.";
    byId("pager").hidden = count > 0 && count <= List.rowsInPage;
    byId("earlier").disabled = first === 0;
    byId("later").disabled = end === count;
    byId("browse").scrollTop = 0;
  }

  // Shows which item is selected, if any. Tab stops at that row alone.
  mark(index) {
    const focused = this.rows.contains(document.activeElement), first = index - (index % List.rowsInPage);
    if (index >= 0 && first !== this.first) this.turn(first);
    const current = this.buttons[index - this.first];
    for (const row of this.buttons) {
      row.setAttribute("aria-current", row === current);
      row.tabIndex = row === (current ?? this.buttons[0]) ? 0 : -1;
    }
    current?.scrollIntoView({ block: "nearest" });
    if (focused) current?.focus();
  }

  press(event) {
    const here = this.first + this.buttons.indexOf(event.target), last = this.items.length - 1;
    // The first key selects the row that Tab led to.
    const step = event.target.getAttribute("aria-current") === "true" ? 1 : 0;
    const index = { ArrowDown: here + step, ArrowUp: here - step, PageDown: here + 10, PageUp: here - 10, Home: 0, End: last }[event.key];
    if (index === undefined) return;
    event.preventDefault();
    this.onChoose(clamp(index, 0, last));
  }
}
