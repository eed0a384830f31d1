
const firstRows = 100, moreRows = 500;

// A Table can be searched, filtered and sorted. Its choices are its page's, under names with its prefix.
class Table {
  constructor(holder, choices, prefix) {
    Object.assign(this, {holder, choices, prefix, records: new Records(dataOf(holder)), limit: firstRows});
    this.columns = this.records.columns;
    this.heads = all("th", holder);
    this.classes = this.heads.map((head) => head.className);
    this.body = one("tbody", holder);
    this.search = one("[type=search]", holder);
    this.buttons = this.columns.map((column) => this.sortButton(column));
    if (this.columns.some((column) => column.values)) this.foot = one("table", holder).createTFoot();
    if (this.search) this.addControls();
    if (this.records.keys) this.body.addEventListener("click", (event) => this.openRow(event));
  }

  get(name) {
    return this.choices.get(this.prefix + name);
  }

  set(values) {
    this.limit = firstRows;
    this.choices.set(Object.fromEntries(Object.entries(values).map(([name, value]) => [this.prefix + name, value])));
  }

  // A head's clicks go round: up, down, and back to the page's own order.
  sortButton({key}) {
    const turns = [key, `-${key}`, ""];
    return button("", {}, () => this.set({sort: turns[turns.indexOf(this.get("sort")) + 1] ?? turns[0]}));
  }

  addControls() {
    this.search.addEventListener("input", () => this.set({q: this.search.value}));
    this.menus = new Map(this.records.facets.map((facet) => [facet, this.menu(facet)]));
    this.search.parentNode.after(...[...this.menus].map(([facet, menu]) => html("label", {}, facet.title, menu)));
    one(".more", this.holder).addEventListener("click", () => {
      const next = this.limit;
      this.limit += moreRows;
      this.update();
      one("a", this.body.rows[next])?.focus({preventScroll: true});
    });
    one(".reset", this.holder).addEventListener("click", () => {
      this.set(Object.fromEntries(["q", ...this.filtering().map((facet) => facet.key)].map((name) => [name, ""])));
      this.search.focus();
    });
  }

  menu(facet) {
    const options = facet.offered.map(({value, label}) => new Option(label ?? value, value));
    const menu = html("select", {name: facet.key}, new Option("all", ""), ...options);
    menu.addEventListener("change", () => this.set({[facet.key]: menu.value}));
    return menu;
  }

  openRow(event) {
    if (event.target.closest("a") || getSelection().type === "Range") return;
    one("a", event.target.closest("tr") ?? this.body)?.click();
  }

  filtering() {
    return this.records.facets.filter((facet) => this.get(facet.key));
  }

  // direction is 1 or -1 if the table is sorted by the column, and otherwise 0.
  direction({key}) {
    const sort = this.get("sort");
    return key ? (sort === key) - (sort === `-${key}`) : 0;
  }

  // kept lists the rows that pass every filter and have each word of the search, in order.
  kept(day) {
    let rows = this.records.rows;
    for (const facet of this.filtering()) rows = facet.kept(rows, day, this.get(facet.key));
    for (const word of soughtWords(this.get("q"))) rows = this.records.found(rows, day, word);
    const by = this.columns.find((column) => this.direction(column)), verdicts = this.records.column("verdict");
    if (by) return by.sorted(rows, day, this.direction(by));
    return day > 0 && verdicts?.futureTitle ? verdicts.sorted(rows, day, 1) : rows; // so that the worst are still first
  }

  get problem() {
    const unknown = this.filtering().find((facet) => !facet.choice(this.get(facet.key)));
    return unknown && `This list has no ${unknown.title} ${quoted(this.get(unknown.key))}.`;
  }

  update(printing) {
    const {columns, records: {facets}} = this, day = columns.some((column) => column.futureTitle) ? timeline.day : 0;
    const view = JSON.stringify([day, printing, this.limit, ["q", "sort", ...facets.map((f) => f.key)].map((name) => this.get(name))]);
    if (view === this.view) return; // as when the map beside it changes
    this.view = view;
    const kept = this.kept(day), shown = kept.slice(0, this.limit);
    const printed = printing ? columnsThatFit(this, shown) : this.columns;
    const classOf = (column, i) =>
      [this.classes[i], day > 0 && column.futureTitle && "ahead", !printed.includes(column) && "unprinted"].filter(Boolean).join(" ");
    const classes = this.columns.map(classOf);
    const folds = this.body.parentNode.matches(".folds");
    const rowOf = (contentOf) => html("tr", {}, ...columns.map((c, i) =>
      html("td", {class: classes[i], "data-title": folds && c.title}, contentOf(c, i))));
    const hrefOf = (key) => (key ? elementHref(key) : undefined);
    this.body.replaceChildren(...shown.map((row) =>
      rowOf((column, i) => column.content(row, day, i === 0 ? hrefOf(this.records.keyOf(row)) : undefined))));
    this.foot?.replaceChildren(rowOf((column, i) =>
      (i === 0 ? `total of ${counted(kept.length, "row")}` : column.values && column.total(kept))));
    this.columns.forEach((column, i) => this.updateHead(i, classes[i], printing));
    const left = this.columns.filter((column) => !printed.includes(column)).map((column) => column.title);
    one(".unprinted-columns", this.holder).textContent = left.length > 0 ? `Not printed, for lack of room: ${left.join(", ")}.` : "";
    if (this.search) this.updateControls(shown, kept);
  }

  updateHead(i, classes, printing) {
    const head = this.heads[i], column = this.columns[i], sorter = this.buttons[i];
    head.className = classes;
    if (!column.title) return;
    const title = timeline.day > 0 && column.futureTitle ? [`${column.futureTitle} `, ...timeline.when()] : [column.title];
    (printing ? head : sorter).replaceChildren(...title); // a button is not repeated on later sheets
    if (!printing && !sorter.isConnected) head.replaceChildren(sorter);
    const direction = this.direction(column);
    if (direction) head.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    else head.removeAttribute("aria-sort");
  }

  updateControls(shown, kept) {
    if (this.search.value !== this.get("q")) this.search.value = this.get("q");
    for (const [facet, menu] of this.menus) menu.value = this.get(facet.key);
    one(".tally span", this.holder).textContent = this.tally(shown, kept);
    one(".more", this.holder).hidden = shown.length === kept.length;
    one(".reset", this.holder).hidden = this.conditions().length === 0;
  }

  conditions() {
    const inWords = (facet, value = this.get(facet.key)) => `${facet.title}: ${facet.choice(value)?.label ?? value}`;
    return [...this.filtering().map((facet) => inWords(facet)), this.get("q") && `search: ${this.get("q")}`].filter(Boolean);
  }

  // tally says in full which rows are on show, since a printed table has no controls.
  tally(shown, kept) {
    const conditions = this.conditions(), rows = counted(this.records.rows.length, "row");
    const totals = this.columns.filter((column) => column.values).map((column) => `${column.title} ${column.total(kept)}`);
    return [
      conditions.length > 0 ? `${grouped(kept.length)} of ${rows} (${conditions.join("; ")})` : rows,
      shown.length < kept.length && `the first ${grouped(shown.length)} are shown`,
      totals.length > 0 && `in total: ${totals.join(", ")}`,
    ].filter(Boolean).join("; ");
  }
}
