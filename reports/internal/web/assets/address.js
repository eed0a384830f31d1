
// The address holds all that the reader has chosen, as "#page?name=value", so that any view can be shared.
const address = {
  page: "",
  query: new URLSearchParams(),
  changed: () => {},
  saving: 0,

  read() {
    this.saving = 0; // what was not yet saved belongs to the page that has been left
    const [page, ...rest] = location.hash.slice(1).split("?");
    this.page = page;
    this.query = new URLSearchParams(rest.join("?"));
  },

  get(name) {
    return this.query.get(name) ?? "";
  },

  // set changes some values, and removes the empty ones. The history gets no new entry.
  set(values) {
    for (const [name, value] of Object.entries(values)) {
      if (value) this.query.set(name, value);
      else this.query.delete(name);
    }
    this.changed();
    this.saveSoon();
  },

  // Browsers ration changes of address, and a dragged slider makes many.
  saveSoon() {
    clearTimeout(this.saving);
    this.saving = setTimeout(() => this.save(), 120);
  },

  save() {
    if (!this.saving) return;
    clearTimeout(this.saving);
    this.saving = 0;
    try {
      history.replaceState(null, "", this.toString());
    } catch {
      // A sandboxed preview has no address of its own. The view works without.
    }
  },

  toString() {
    const query = this.query.toString();
    return `#${this.page}${query && "?"}${query}`;
  },
};

const elementPrefix = "element/";
const elementHref = (key) => `#${elementPrefix}${encodeURIComponent(key)}`;

// decoded makes addresses comparable, as Go, browsers and mail programs each escape a different set of characters.
function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
