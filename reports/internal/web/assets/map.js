
const signs = {warning: "▲ ", bad: "■ ", impossible: "◆ ", faulty: "▼ "};
const failureOf = ({kind, name}) => `${kind}:${name}`;

// distanceToSegment is from a point to the straight line between two others.
function distanceToSegment([x, y], [ax, ay], [bx, by]) {
  const dx = bx - ax, dy = by - ay;
  const share = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0, 0, 1);
  return Math.hypot(x - ax - share * dx, y - ay - share * dy);
}

// A NetworkMap draws a MapState, and lets the reader pick a link or a node to fail.
// Its links and nodes are "parts", each with a kind, a name, a place and a shape.
class NetworkMap {
  constructor(holder, choices) {
    const data = dataOf(holder), paths = all(".links > path", holder).reverse();
    Object.assign(this, {data, choices, drawing: one(".drawing", holder), stages: [], links: []});
    for (const stage of data.stages) this.stages.push(new Stage(data, stage, this.stages.at(-1)));
    this.crowded = this.drawing.classList.contains("crowded");
    data.order.forEach((index, i) => (this.links[index] = {...data.links[index], kind: "link", index, shape: paths[i]}));
    this.nodes = all(".nodes > circle", holder).map((shape, index) => ({...data.nodes[index], kind: "node", index, shape, neighbours: []}));
    this.everyPart = [...data.order.map((index) => this.links[index]), ...this.nodes];
    for (const {ends: [from, to]} of this.links) {
      this.nodes[from].neighbours.push(this.nodes[to]);
      this.nodes[to].neighbours.push(this.nodes[from]);
    }
    this.menus = new MapMenus(holder, this);
    this.panel = new MapPanel(one("aside", holder), this);
    this.labels = new MapLabels(this);
    this.viewport = new Viewport(this.drawing, this.everyPart.map((p) => p.at), () => this.labels.draw());
    this.addPointer();
    this.addKeyboard();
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
    for (const {shape, kind, name} of this.everyPart) filled(shape, {role: "button", tabindex: -1, "aria-label": `Fail ${kind} ${name}`}, []);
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
        this.stopAt(this.parts.at((at + step) % this.parts.length));
        this.stop.shape.focus();
      } else if (["Enter", " ", "Escape"].includes(event.key)) {
        this.pick(event.key === "Escape" ? null : this.parts[at]);
      } else {
        return;
      }
      event.preventDefault();
    });
  }

  stopAt(part) {
    this.stop?.shape.setAttribute("tabindex", -1);
    part?.shape.setAttribute("tabindex", 0);
    this.stop = part;
  }

  // partAt is the node or else the link near an event. A thin line is hard to hit, the more so with a finger.
  partAt(event) {
    const {x, y} = inDrawing(this.drawing, event), at = [x, y];
    const nearest = (kind, pixels, distanceTo) => {
      let best = null, least = pixels * this.viewport.pixel;
      for (const part of this.parts.filter((p) => p.kind === kind)) {
        const distance = distanceTo(part);
        if (distance < least) [best, least] = [part, distance];
      }
      return best;
    };
    const toLink = (link) => Math.min(...link.ends.map((end) => distanceToSegment(at, link.at, this.nodes[end].at)));
    return nearest("node", this.crowded ? 6 : 14, (node) => Math.hypot(x - node.at[0], y - node.at[1])) ??
      nearest("link", 14, toLink);
  }

  point(part, where) {
    this.pointed?.shape.classList.remove("pointed");
    this.pointed = part;
    part?.shape.classList.add("pointed");
    this.drawing.classList.toggle("pointing", Boolean(part));
    if (!part || !where) return tooltip.hide();
    tooltip.show(where, [part.name, ...part.kind === "link" ? this.aboutLink(this.state.links[part.index]) : this.aboutNode(part)]);
  }

  aboutLink({down, state, tolerance, cause, change}) {
    const when = timeline.day > 0 ? `on ${timeline.days[timeline.day]}` : "today";
    return [
      down ? "down" : `${state.text} ${this.state.condition} ${when}: ${state.verdict}`,
      tolerance.capacity > 0 && `${rateInWords(tolerance.capacity)} installed`, cause && `fullest when ${failureInWords(cause)}`, change,
    ];
  }

  aboutNode(node) {
    return [this.markOf(node), node.lan && "a LAN", node.noTransit && "no traffic passes through"];
  }

  markOf(node) {
    return this.state.graph.nodesDown.has(node.index) ? "down" : this.state.nodesCutOff.has(node.index) ? "cut off" : "";
  }

  pick(part) {
    const id = part ? failureOf(part) : "";
    this.point(null);
    this.choices.set({fail: id === this.choices.get("fail") ? "" : id});
  }

  // zoomTo brings a part to the middle, near enough for its neighbours to be told apart.
  zoomTo(part) {
    this.viewport.centre = {x: part.at[0], y: part.at[1]};
    this.viewport.zoomBy(Math.max(Math.sqrt(this.nodes.length / 15), 1) / this.viewport.zoom);
    this.drawing.scrollIntoView({block: "nearest"});
  }

  get problem() {
    return this.state.problems.join(" ");
  }

  update() {
    const state = (this.state = new MapState(this.data, this.stages, this.choices));
    this.parts = this.everyPart.filter((p) => !(p.kind === "link" ? state.stage.absent : state.stage.nodesOut).has(p.index));
    if (!this.parts.includes(this.stop)) this.stopAt(this.parts[0]);
    this.found = this.find(soughtWords(this.choices.get("find")));
    const exact = this.found.filter((part) => part.sought === soughtWords(this.choices.get("find")).join(" "));
    this.marked = (exact.length > 0 ? exact : this.found).filter((part) => part.at);
    const mostStressed = 12; // in a mesh, most links take a little
    this.gaining = state.path ? [] : state.shifted(1).slice(0, mostStressed);
    this.colour();
    this.menus.update();
    this.viewport.apply();
    this.panel.update();
  }

  // find lists the parts and the risks with some words in their name, the shortest name first.
  find(words) {
    if (words.length === 0) return [];
    const risks = this.state.stage.risks.map((id) => ({kind: "risk", name: id.slice("risk:".length)}));
    return [...this.parts, ...risks].filter((part) => words.every((word) => (part.sought ??= searchable(part.name)).includes(word)))
      .sort((a, b) => a.name.length - b.name.length || alphabet.compare(a.name, b.name));
  }

  // isAside reports a link that the failure or the path on show does not bear on.
  isAside(link) {
    const {path, failure} = this.state;
    return !link.down && (path ? !link.onPath : Boolean(failure) && !link.shift && !needsAction(link.state.style));
  }

  colour() {
    const {state} = this, found = new Set(this.marked);
    this.drawing.classList.toggle("focused", Boolean(state.failure || state.path));
    const dress = ({shape}, ...classes) => {
      const wanted = classes.filter(Boolean).join(" ");
      if (shape.getAttribute("class") !== wanted) shape.setAttribute("class", wanted);
    };
    for (const link of state.links) {
      const part = this.links[link.index], look = link.absent ? "absent" : link.down ? "down" : link.state.band;
      const stress = found.has(part) ? "found" : this.isAside(link) ? "aside" : (link.onPath || this.gaining.includes(link)) && "gains";
      dress(part, "link", look, stress);
    }
    for (const node of this.nodes) {
      dress(node, state.stage.nodesOut.has(node.index) ? "absent" : this.markOf(node).replace(" ", "-"), node.lan && "lan", found.has(node) && "found");
    }
  }
}
