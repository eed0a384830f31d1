
// Choices are what the reader has chosen on one page. No page sees another's.
class Choices {
  query = new URLSearchParams();

  get(name) {
    return this.query.get(name) ?? "";
  }

  // set changes some values, and removes the empty ones. The history gets no new entry.
  set(values) {
    for (const [name, value] of Object.entries(values)) {
      if (value) this.query.set(name, value);
      else this.query.delete(name);
    }
    address.changed();
    address.saveSoon();
  }
}

function hrefOf(page, query) {
  return `#${page}${query.size > 0 ? "?" : ""}${query}`;
}

function partsOfHref(href) {
  const [page, ...rest] = href.slice(1).split("?");
  return [page, new URLSearchParams(rest.join("?"))];
}

// The address holds the open page and its choices, as "#page?name=value", so that any view can be shared.
const address = {
  page: "",
  choices: new Choices(),
  changed: () => {},
  saving: 0,

  turnTo(page, choices) {
    Object.assign(this, {page, choices, saving: 0}); // what was not yet saved belongs to the page that has been left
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
    return hrefOf(this.page, this.choices.query);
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
