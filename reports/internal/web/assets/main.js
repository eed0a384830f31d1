
// A Site shows the page that the address names. A page's parts come to life when it is first needed.
class Site {
  constructor() {
    timeline.days = dataOf(one("main")) ?? [];
    this.title = document.title;
    this.start = one("main").dataset.start;
    this.pages = new Map(all("article[id]").map((page) => [decoded(page.id), page]));
    this.summary = one("article.summary");
    this.parts = new Map();
    this.scrolls = new Map();
    address.changed = () => this.update();
    addEventListener("hashchange", () => this.open(true));
    addEventListener("click", (event) => event.target.closest("a") && this.leave(), true);
    addEventListener("scroll", tooltip.hide, true);
    addEventListener("beforeprint", () => this.update(true));
    addEventListener("afterprint", () => {
      document.body.classList.remove("whole-review");
      this.update();
    });
    one(".print-all").addEventListener("click", () => {
      document.body.classList.add("whole-review");
      print();
    });
    this.open(false);
  }

  partsOf(page) {
    if (!this.parts.has(page)) {
      const make = (selector, create) => all(selector, page).map(create);
      this.parts.set(page, [
        ...make(".table:has(> script)", (holder, i) => new Table(holder, i > 0 ? `${i + 1}.` : "")),
        ...make(".map", (holder) => new NetworkMap(holder)),
        ...make(".chart", (holder) => new Chart(holder)),
        ...make(".outlook", (holder) => new Outlook(holder)),
        ...make(".slider", (holder) => new Slider(holder)),
      ]);
    }
    return this.parts.get(page);
  }

  // leave notes where the reader is, to come back to.
  leave() {
    address.save();
    this.scrolls.set(address.toString(), [scrollY, one(".scroller", this.page)?.scrollTop]);
  }

  open(moved) {
    address.read();
    address.page ||= this.start;
    const name = decoded(address.page), last = this.page;
    this.page = this.pages.get(name) ?? this.standIn(name);
    last?.classList.remove("open");
    this.page.classList.add("open");
    tooltip.hide();
    this.update();
    const heading = one("h1", this.page);
    document.title = heading.textContent.includes(this.title) ? heading.textContent : `${heading.textContent} · ${this.title}`;
    if (!moved) return;
    heading.focus({preventScroll: true});
    const [top, tableTop] = this.scrolls.get(address.toString()) ?? [0, 0];
    scrollTo(0, top);
    one(".scroller", this.page)?.scrollTo({top: tableTop});
  }

  update(printing = false) {
    const whole = printing && document.body.classList.contains("whole-review");
    for (const page of whole ? all("article.front") : [this.page]) {
      for (const part of this.partsOf(page)) part.update(printing);
    }
    if (this.page === this.summary) this.lastSummary = address.toString();
    one(".up", this.page)?.setAttribute("href", this.lastSummary ?? `#${this.summary.id}`);
    for (const link of all("nav a")) {
      const href = link.getAttribute("href");
      link.setAttribute("href", timeline.dated(href));
      link.ariaCurrent = href.split("?")[0] === `#${this.page.id}` ? "page" : null;
    }
  }

  // standIn is the page of an element that has only its row, or of an address that names nothing.
  standIn(name) {
    const page = one(".stand-in"), table = this.partsOf(this.summary).find((part) => part.keys);
    const key = name.startsWith(elementPrefix) ? name.slice(elementPrefix.length) : name;
    const row = table?.rows.find((row) => elementPrefix + table.keyOf(row) === name);
    const found = row !== undefined;
    const rows = (found ? table.factsOf(row) : []).map(([title, content]) =>
      html("tr", {}, html("td", {}, title), html("td", {class: "prose"}, content)));
    one("h1", page).textContent = key;
    one(".notes", page).replaceChildren(html("p", {}, found ? page.dataset.found : page.dataset.missing));
    one(".tables", page).replaceChildren(...found ? [html("div", {class: "card scroller"}, html("table", {}, ...rows))] : []);
    return page;
  }
}

addEventListener("DOMContentLoaded", () => new Site());
