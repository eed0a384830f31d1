
// A View is a page with its own choices. Its parts come to life when they are first needed.
class View {
  constructor(page) {
    Object.assign(this, {page, choices: new Choices()});
  }

  get parts() {
    const make = (selector, create) => all(selector, this.page).map(create);
    return (this.made ??= [
      ...make(".table:has(> script)", (holder, i) => new Table(holder, this.choices, i > 0 ? `${i + 1}.` : "")),
      ...make(".map", (holder) => new NetworkMap(holder, this.choices)),
      ...make(".chart", (holder) => new Chart(holder)),
      ...make(".outlook", (holder) => new Outlook(holder)),
      ...make(".headlines > a", (holder) => new Headline(holder)),
    ]);
  }

  update(printing) {
    for (const part of this.parts) part.update(printing);
    for (const box of all(".scroller", this.page)) { // a table that is cut by the edge must scroll by keyboard too
      box.tabIndex = box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight ? 0 : -1;
    }
  }
}

// A Site shows the page that the address names.
class Site {
  constructor() {
    timeline.days = dataOf(one("main")) ?? [];
    this.title = document.title;
    this.views = new Map(all("article[id]").map((page) => [decoded(page.id), new View(page)]));
    this.standIn = new View(one(".stand-in"));
    this.slider = one(".slider") && new Slider(one(".slider"));
    this.scrolls = new Map();
    address.changed = () => this.update();
    addEventListener("hashchange", () => this.open(true));
    for (const type of ["pointerdown", "click"]) addEventListener(type, (event) => this.aim(event.target.closest("a[href]")), true);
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

  // aim gives a link that is about to be followed the date, and notes where the reader is. The menu leads back to a
  // page as it was left.
  aim(link) {
    if (!link) return;
    const [page, query] = partsOfHref(link.getAttribute("href"));
    const kept = link.matches("nav a, .up") && this.views.get(decoded(page))?.choices.query;
    link.setAttribute("href", timeline.dated(hrefOf(page, kept || query)));
    address.save();
    this.scrolls.set(address.toString(), [scrollY, one(".listing .scroller", this.view.page)?.scrollTop]);
  }

  open(moved) {
    const [named, query] = partsOfHref(location.hash), name = named || one("main").dataset.start;
    this.view?.page.classList.remove("open");
    this.view = this.views.get(decoded(name)) ?? this.standIn;
    const {page, choices} = this.view;
    choices.query = query;
    address.turnTo(name, choices);
    this.element = decoded(name).startsWith(elementPrefix) && ElementRow.find(this.summary, decoded(name));
    if (this.view === this.standIn) this.fillStandIn(decoded(name));
    page.classList.add("open");
    for (const link of all("nav a")) link.ariaCurrent = partsOfHref(link.getAttribute("href"))[0] === page.id ? "page" : null;
    tooltip.hide();
    this.update();
    const heading = one("h1", page);
    document.title = heading.textContent.includes(this.title) ? heading.textContent : `${heading.textContent} · ${this.title}`;
    if (!moved) return;
    heading.focus({preventScroll: true});
    const [top, tableTop] = this.scrolls.get(address.toString()) ?? [0, 0];
    scrollTo(0, top);
    one(".listing .scroller", page)?.scrollTo({top: tableTop});
    const filtered = top === 0 && this.view.parts.find((part) => part.conditions?.().length > 0)?.holder;
    if (filtered && filtered.getBoundingClientRect().top > innerHeight * 0.7) filtered.scrollIntoView();
  }

  get summary() {
    return this.views.get(decoded(one("article.summary").id)).parts.find((part) => part.records).records;
  }

  update(printing = false) {
    const whole = printing && document.body.classList.contains("whole-review");
    this.slider?.update();
    one(".verdicts-by-date", this.view.page)?.replaceChildren(...this.element ? this.element.verdictCards() : []);
    for (const view of whole ? [...this.views.values()].filter((v) => v.page.matches(".front")) : [this.view]) {
      view.update(printing);
    }
    const problems = [timeline, ...this.view.parts].map((part) => part.problem).filter(Boolean);
    one(".problems").replaceChildren(...problems.map((text) => html("p", {class: "warning"}, text)));
  }

  // The stand-in is the page of an element that has only its row, or of an address that names nothing.
  fillStandIn(name) {
    const {page} = this.standIn;
    one("h1", page).textContent = name.startsWith(elementPrefix) ? name.slice(elementPrefix.length) : name;
    one(".notes", page).replaceChildren(html("p", {}, this.element ? page.dataset.found : page.dataset.missing));
    one("section", page).hidden = !this.element;
    one(".tables", page).replaceChildren(...this.element ? [this.element.facts()] : []);
  }
}

addEventListener("DOMContentLoaded", () => new Site());
