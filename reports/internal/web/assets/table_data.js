
// A Column lists its distinct cells once. Each row has the index of one, on each day.
class Column {
  constructor(data) {
    Object.assign(this, data);
  }

  cellsOn(day) {
    return this.days[day] ?? this.days[0];
  }

  text(row, day) {
    return this.texts[this.cellsOn(day)[row]];
  }

  content(row, day, href) {
    const cell = this.cellsOn(day)[row];
    return toned(this.texts[cell], this.styles[cell], this.hrefs[cell] ?? href);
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

  // sorted puts empty cells last either way.
  sorted(rows, day, direction) {
    const {ranks, texts} = this, cells = this.cellsOn(day);
    const rankOf = (row) => (texts[cells[row]] ? direction * ranks[cells[row]] : texts.length);
    return rows.toSorted((a, b) => rankOf(a) - rankOf(b));
  }

  total(rows) {
    return amountInWords(sum(rows.map((row) => this.values[this.days[0][row]])));
  }
}

// A Facet is a filter. Each row has, on each day, a set of the choices that keep it.
class Facet {
  constructor(data) {
    Object.assign(this, data);
  }

  choice(value) {
    return this.choices.find((choice) => choice.value === value);
  }

  // offered lists the choices that keep some row on some day.
  get offered() {
    const used = new Set(this.sets.flat()), choices = this.choices.filter((_, i) => used.has(i));
    return this.ordered ? choices : choices.sort((a, b) => alphabet.compare(a.value, b.value));
  }

  kept(rows, day, value) {
    const wanted = this.choices.indexOf(this.choice(value)), sets = this.days[day] ?? this.days[0];
    const passes = this.sets.map((set) => set.includes(wanted));
    return rows.filter((row) => passes[sets[row]]);
  }
}

// Records are the rows of a table.
class Records {
  constructor({columns, facets, keys}) {
    Object.assign(this, {keys, columns: columns.map((c) => new Column(c)), facets: facets.map((f) => new Facet(f))});
    this.rows = [...this.columns[0].days[0].keys()];
    this.terms = new Set(this.facets.flatMap((facet) => facet.choices.map((choice) => searchable(choice.value))));
  }

  column(key) {
    return this.columns.find((column) => column.key === key);
  }

  // keyOf is empty for a row that is of no element.
  keyOf(row) {
    return this.keys ? this.keys[row] ?? this.columns[0].text(row, 0) : "";
  }

  // found keeps the rows with a word in some column. Any part of a text will do, unless the word is one of a filter's
  // choices: "late" does not find "later", nor "north" "northeast".
  found(rows, day, word) {
    const whole = this.terms.has(word) && new RegExp(`(?<![\\p{L}\\p{N}])${word.replace(/[.*+?^${}()|[\]\\]/g, "\\$&")}(?!\\p{L})`, "u");
    const has = (text) => text.includes(word) && (!whole || whole.test(text));
    const hits = this.columns.map((column) => [column.searchTexts.map(has), column.cellsOn(day)]);
    return rows.filter((row) => hits.some(([passes, cells]) => passes[cells[row]]));
  }
}
