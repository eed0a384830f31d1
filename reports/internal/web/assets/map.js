
const signs = {warning: "▲ ", bad: "■ ", impossible: "◆ ", faulty: "▼ "};
const failureID = (kind, name) => `${kind}:${name}`;

// distanceToSegment is from a point to the straight line between two others.
function distanceToSegment([x, y], [ax, ay], [bx, by]) {
  const dx = bx - ax, dy = by - ay;
  const share = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
  return Math.hypot(x - ax - share * dx, y - ay - share * dy);
}

// A NetworkMap colours links by load, and shows the failure of the link or node that is picked.
// Its links and nodes are "parts", each with a kind, a name, a place and a shape.
class NetworkMap {
  constructor(holder) {
    this.data = dataOf(holder);
    this.drawing = one(".drawing", holder);
    this.crowded = this.drawing.classList.contains("crowded");
    const partsOf = (kind, shapes, list) => shapes.map((shape, index) => ({...list[index], kind, index, shape}));
    this.links = partsOf("link", all(".links > path", holder).reverse(), this.data.links);
    this.nodes = partsOf("node", all(".nodes > circle", holder), this.data.nodes);
    this.parts = [...this.links, ...this.nodes];
    for (const node of this.nodes) node.neighbours = [];
    for (const {ends: [from, to]} of this.links) {
      this.nodes[from].neighbours.push(this.nodes[to]);
      this.nodes[to].neighbours.push(this.nodes[from]);
    }
    this.panel = new MapPanel(one("aside", holder), this);
    this.labels = new MapLabels(this);
    this.viewport = new Viewport(this.drawing, this.parts.map((p) => p.at), () => this.labels.draw());
    this.addMenus(holder);
    this.addPointer();
    this.addKeyboard();
  }

  addMenus(holder) {
    const factors = {in: 1.6, out: 1 / 1.6, fit: 0};
    for (const button of all(".zoom button", holder)) {
      button.addEventListener("click", () => this.viewport.zoomBy(factors[button.value]));
    }
    this.viewMenu = one(".view", holder);
    this.failureMenu = one(".failure", holder);
    if (!this.viewMenu) return;
    this.viewMenu.addEventListener("change", () => address.set({view: this.viewMenu.value, fail: ""}));
    this.failureMenu.addEventListener("change", () => address.set({fail: this.failureMenu.value}));
    this.failureMenu.append(...this.data.failures.map((f) => new Option(`${f.kind} ${f.name}`, failureID(f.kind, f.name))));
  }

  addPointer() {
    this.drawing.addEventListener("pointermove", (event) => {
      if (event.pointerType === "mouse") this.point(event.buttons ? null : this.partAt(event), event);
    });
    this.drawing.addEventListener("pointerleave", () => this.point(null));
    this.drawing.addEventListener("click", (event) => {
      if (this.viewport.dragged) return;
      const named = this.parts.find((p) => p.shape === event.target); // as by a screen reader, which has no pointer
      this.pick(event.detail === 0 ? named : this.partAt(event));
    });
  }

  // The map is one stop for the Tab key. The arrows go through its links, the worst first, and then its nodes.
  addKeyboard() {
    for (const part of this.parts) {
      filled(part.shape, {role: "button", tabindex: part === this.parts[0] ? 0 : -1}, []);
      part.shape.setAttribute("aria-label", `Fail ${part.kind} ${part.name}`);
    }
    const focused = (event) => this.parts.findIndex((p) => p.shape === event.target);
    const holder = this.drawing.parentNode; // an SVG element that listens for focus would become a stop itself
    holder.addEventListener("focusin", (event) => {
      const part = this.parts[focused(event)];
      if (!part?.shape.matches(":focus-visible")) return;
      this.viewport.reveal(part.at);
      this.point(part, onScreen(this.drawing, ...part.at));
    });
    holder.addEventListener("focusout", () => this.point(null));
    this.drawing.addEventListener("keydown", (event) => {
      const at = focused(event), step = {ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1}[event.key];
      if (step) {
        const next = this.parts.at((at + step) % this.parts.length).shape;
        for (const stop of all("[tabindex='0']", this.drawing)) stop.tabIndex = -1;
        next.tabIndex = 0;
        next.focus();
      } else if (["Enter", " ", "Escape"].includes(event.key)) {
        this.pick(event.key === "Escape" ? null : this.parts[at]);
      } else {
        return;
      }
      event.preventDefault();
    });
  }

  // partAt is the node or else the link near an event. A thin line is hard to hit, the more so with a finger.
  partAt(event) {
    const {x, y} = inDrawing(this.drawing, event), at = [x, y];
    const nearest = (parts, pixels, distanceTo) => {
      let best = null, least = pixels * this.viewport.pixel;
      for (const part of parts) {
        const distance = distanceTo(part);
        if (distance < least) [best, least] = [part, distance];
      }
      return best;
    };
    const toLink = (link) => Math.min(...link.ends.map((end) => distanceToSegment(at, link.at, this.nodes[end].at)));
    return nearest(this.nodes, this.crowded ? 6 : 14, (node) => Math.hypot(x - node.at[0], y - node.at[1])) ??
      nearest(this.links, 14, toLink);
  }

  point(part, where) {
    this.pointed?.shape.classList.remove("pointed");
    this.pointed = part;
    part?.shape.classList.add("pointed");
    this.drawing.classList.toggle("pointing", Boolean(part));
    if (!part || !where) return tooltip.hide();
    const now = part.down ? "down" : part.state && `${part.state.text} ${this.condition}: ${part.state.verdict}`;
    tooltip.show(where, [part.name, now, part.about]);
  }

  pick(part) {
    const id = part ? failureID(part.kind, part.name) : "";
    this.point(null);
    address.set({fail: id === address.get("fail") ? "" : id});
  }

  // In a directed network a cut takes both rows, under the name of one; so a link's failure is the one that downs it.
  findFailure() {
    const id = address.get("fail"), failures = this.data.failures;
    this.picked = this.parts.find((p) => failureID(p.kind, p.name) === id);
    const downsPicked = (f) => f.kind === "link" && this.picked?.kind === "link" && f.downLinks.includes(this.picked.index);
    return failures.find((f) => failureID(f.kind, f.name) === id) ?? failures.find(downsPicked);
  }

  update() {
    const {states, normal, worst, shifts} = this.data;
    const failure = (this.failure = this.findFailure());
    this.day = timeline.day < (failure ? failure.days : normal).length ? timeline.day : 0;
    this.byWorst = Boolean(worst) && !failure && address.get("view") !== "normal";
    this.condition = failure ? "in this failure" : this.byWorst ? "at worst" : "normally";
    for (const link of this.links) {
      const usual = states[normal[this.day][link.index]];
      const state = this.byWorst ? states[worst[this.day][link.index]] : usual;
      Object.assign(link, {usual, state, shift: "", backward: false, down: false});
    }
    this.changed = (failure?.days[this.day].changes ?? []).map(([index, state, shift, backward]) =>
      Object.assign(this.links[index], {state: states[state], shift: shifts[shift], backward}));
    const mostStressed = 12; // in a mesh, most links take a little
    this.gaining = this.changed.filter((link) => link.shift.startsWith("+")).slice(0, mostStressed);
    for (const index of failure?.downLinks ?? []) this.links[index].down = true;
    for (const node of this.nodes) node.down = Boolean(failure?.downNodes.includes(node.index));
    this.colour();
    if (this.viewMenu) {
      this.viewMenu.value = failure ? "failure" : this.byWorst ? "" : "normal";
      this.failureMenu.value = failure ? failureID(failure.kind, failure.name) : "";
    }
    this.viewport.apply();
    this.panel.update();
  }

  colour() {
    for (const link of this.links) {
      link.aside = Boolean(this.failure) && !link.down && !link.shift && !needsAction(link.state.style);
      const stress = link.aside ? " aside" : this.gaining.includes(link) ? " gains" : "";
      const classes = `link ${link.down ? "down" : link.state.band}${stress}`;
      if (link.shape.getAttribute("class") !== classes) link.shape.setAttribute("class", classes);
    }
    for (const node of this.nodes) node.shape.classList.toggle("down", node.down);
  }

  // worstFirst lists the links that are up: those that need action, and then by load.
  worstFirst() {
    const urgent = (link) => needsAction(link.state.style);
    return this.links.filter((link) => !link.down).sort((a, b) => urgent(b) - urgent(a) || b.state.size - a.state.size);
  }

  // endsOf gives those of a link in the direction of its shift.
  endsOf(link) {
    const ends = link.ends.map((end) => this.nodes[end]);
    return link.backward ? ends.reverse() : ends;
  }
}
