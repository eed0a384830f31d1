
const firstRows = 100, mostPrinted = 2000, mostChoices = 300;
const alphabet = new Intl.Collator("en", {numeric: true});
const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// A Column lists its distinct cells once. Each row has the index of one, on each day.
class Column {
  constructor(data) {
    Object.assign(this, data);
    this.isVerdict = this.key === "verdict";
  }

  cellsOn(day) {
    return this.days[day] ?? this.days[0];
  }

  content(cell, href = this.hrefs[cell]) {
    return toned(this.texts[cell], this.styles[cell], href);
  }

  get searchTexts() {
    return (this.searched ??= this.texts.map(searchable));
  }

  // ranks gives each cell its place in the column's order.
  get ranks() {
    if (this.ranked) return this.ranked;
    const order = [...this.texts.keys()];
    if (!this.ordered) order.sort((a, b) => alphabet.compare(this.texts[a], this.texts[b]));
    this.ranked = [];
    order.forEach((cell, rank) => (this.ranked[cell] = rank));
    return this.ranked;
  }

  // kindsOf lists the choices of a filter that keep a cell. "infeasible*, short today" is of four kinds.
  kindsOf(cell) {
    const text = this.texts[cell];
    if (!this.isVerdict) return [text || "(blank)"];
    const statuses = text.replace(/\*| today| by then/g, "").split(", ");
    return [needsAction(this.styles[cell]) && "needs action", ...statuses, text.includes("*") && "with notes"].filter(Boolean);
  }

  get kinds() {
    const cells = [...this.texts.keys()].sort((a, b) => this.ranks[a] - this.ranks[b]);
    return [...new Set(cells.flatMap((cell) => this.kindsOf(cell)))];
  }
}

// A Table can be searched, filtered and sorted. Its choices are in the address, under names with its prefix.
class Table {
  constructor(holder, prefix) {
    const data = dataOf(holder);
    Object.assign(this, {holder, prefix, keys: data.keys, columns: data.columns.map((c) => new Column(c))});
    this.rows = [...this.columns[0].days[0].keys()];
    this.heads = all("th", holder);
    this.classes = this.heads.map((head) => head.className);
    this.body = one("tbody", holder);
    this.search = one("[type=search]", holder);
    this.filters = new Map();
    this.limit = firstRows;
    this.buttons = this.columns.map((column) => this.sortButton(column));
    if (this.search) this.addControls();
    if (this.keys) this.body.addEventListener("click", (event) => this.openRow(event));
  }

  get(name) {
    return address.get(this.prefix + name);
  }

  set(values) {
    this.limit = firstRows;
    address.set(Object.fromEntries(Object.entries(values).map(([name, value]) => [this.prefix + name, value])));
  }

  // A head's clicks go round: up, down, and back to the page's own order.
  sortButton(column) {
    const button = html("button", {type: "button"});
    button.addEventListener("click", () => {
      const turns = [column.key, `-${column.key}`, ""];
      this.set({sort: turns[turns.indexOf(this.get("sort")) + 1] ?? turns[0]});
    });
    return button;
  }

  addControls() {
    this.search.addEventListener("input", () => this.set({q: this.search.value}));
    for (const column of this.columns.filter((c) => c.filter && c.texts.length <= mostChoices)) {
      const options = column.kinds.map((kind) => html("option", {value: kind}, kind));
      const select = html("select", {name: column.key}, new Option("all", ""), ...options);
      select.addEventListener("change", () => this.set({[column.key]: select.value}));
      this.filters.set(column, select);
    }
    this.search.parentNode.after(...[...this.filters].map(([column, select]) => html("label", {}, column.title, select)));
    one(".more", this.holder).addEventListener("click", () => {
      this.limit += 5 * firstRows;
      this.update();
    });
    one(".reset", this.holder).addEventListener("click", () => {
      this.set(Object.fromEntries(["q", ...this.filtering().map((c) => c.key)].map((name) => [name, ""])));
      this.search.focus();
    });
  }

  keyOf(row) {
    const names = this.columns[0];
    return this.keys[row] ?? names.texts[names.days[0][row]];
  }

  openRow(event) {
    if (event.target.closest("a") || getSelection().type === "Range") return;
    one("a", event.target.closest("tr") ?? this.body)?.click();
  }

  filtering() {
    return this.columns.filter((column) => column.filter && this.get(column.key));
  }

  // kept lists the rows that pass every filter, and have each word of the search in one column or another.
  kept(day) {
    let rows = this.rows;
    for (const column of this.filtering()) {
      const wanted = this.get(column.key), cells = column.cellsOn(day);
      const passes = column.texts.map((_, cell) => column.kindsOf(cell).includes(wanted));
      rows = rows.filter((row) => passes[cells[row]]);
    }
    for (const word of searchable(this.get("q")).split(/\s+/).filter(Boolean)) {
      const found = this.columns.map((c) => [c.searchTexts.map((text) => text.includes(word)), c.cellsOn(day)]);
      rows = rows.filter((row) => found.some(([has, cells]) => has[cells[row]]));
    }
    return rows;
  }

  // direction is 1 or -1 if the table is sorted by the column, and otherwise 0.
  direction(column) {
    const sort = this.get("sort");
    return (sort === column.key) - (sort === `-${column.key}`);
  }

  // Empty cells come last either way.
  sorted(rows, day) {
    const column = this.columns.find((c) => c.key && this.direction(c));
    if (!column) return rows;
    const {ranks, texts} = column, cells = column.cellsOn(day), direction = this.direction(column);
    const rankOf = (row) => (texts[cells[row]] ? direction * ranks[cells[row]] : texts.length);
    return [...rows].sort((a, b) => rankOf(a) - rankOf(b));
  }

  rowOf(row, day) {
    const cells = this.columns.map((column, i) => {
      const href = i === 0 && this.keys ? elementHref(this.keyOf(row)) : undefined;
      const ahead = day > 0 && column.futureTitle ? " ahead" : "";
      return html("td", {class: this.classes[i] + ahead}, column.content(column.cellsOn(day)[row], href));
    });
    return html("tr", {}, ...cells);
  }

  update(printing) {
    const day = timeline.day, rows = this.sorted(this.kept(day), day);
    const shown = rows.slice(0, printing ? Math.max(this.limit, mostPrinted) : this.limit);
    this.body.replaceChildren(...shown.map((row) => this.rowOf(row, day)));
    this.columns.forEach((column, i) => column.title && this.updateHead(i, day, printing));
    if (this.search) this.updateControls(shown.length, rows.length);
  }

  updateHead(i, day, printing) {
    const head = this.heads[i], column = this.columns[i], button = this.buttons[i];
    const ahead = day > 0 && Boolean(column.futureTitle);
    const title = ahead ? [`${column.futureTitle} `, ...timeline.when(day)] : [column.title];
    (printing ? head : button).replaceChildren(...title); // a button is not repeated on later sheets
    if (!printing && !button.isConnected) head.replaceChildren(button);
    head.classList.toggle("ahead", ahead);
    const direction = this.direction(column);
    if (direction) head.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    else head.removeAttribute("aria-sort");
  }

  updateControls(shown, kept) {
    if (this.search.value !== this.get("q")) this.search.value = this.get("q");
    for (const [column, select] of this.filters) select.value = this.get(column.key);
    const filtered = Boolean(this.get("q")) || this.filtering().length > 0;
    const count = (filtered ? `${grouped(kept)} of ` : "") + counted(this.rows.length, "row");
    one(".tally span", this.holder).textContent = count + (shown < kept ? `; the first ${grouped(shown)} are shown` : "");
    one(".more", this.holder).hidden = shown === kept;
    one(".reset", this.holder).hidden = !filtered;
  }

  // factsOf is a row turned on its side, and then its verdict on each day that changes it.
  factsOf(row) {
    const facts = this.columns.slice(1).filter((c) => c.texts[c.days[0][row]])
      .map((c) => [c.title, c.content(c.days[0][row])]);
    const verdicts = this.columns.find((c) => c.isVerdict);
    verdicts.days.forEach((cells, day) => {
      if (day > 0 && cells[row] !== verdicts.days[day - 1][row]) {
        facts.push([`with no upgrade, by ${timeline.days[day]}`, verdicts.content(cells[row])]);
      }
    });
    return facts;
  }
}
