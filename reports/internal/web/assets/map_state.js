
const noState = {text: "", size: -1, band: "unknown", verdict: "no verdict", style: ""};

function failureInWords(id) {
  const [, kind, name] = id.match(/^(.*?):(.*)$/s);
  const part = {link: name, link_pair: name, member: `a port of ${name}`}[kind] ?? `${kind} ${name}`;
  return `${part} ${kind === "link_pair" ? "fail" : "fails"}`;
}

// A MapState is all that a map shows for the chosen day and failure. It knows nothing of the drawing.
class MapState {
  constructor(network, stages, choices) {
    const day = network.days[timeline.day], stage = stages[day.stage], wanted = choices.get("fail");
    Object.assign(this, {network, day, stage, problems: []});
    this.links = network.links.map((link, index) => this.linkOn(link, index));
    this.failure = wanted ? this.find(wanted, stages) : null;
    this.byWorst = network.tried.length > 0 && !this.failure && choices.get("view") !== "normal";
    this.graph = stage.graph(this.failure ?? noFailure);
    this.normal = stage.outcome(day, noFailure);
    this.outcome = this.failure && this.failure.kind !== "member" ? stage.outcome(day, this.failure) : this.normal;
    for (const link of this.links) {
      link.down = !link.absent && this.graph.linksDown.has(link.index);
      link.state = this.byWorst ? link.worst : link.usual;
      if (this.failure && !link.absent && !link.down) this.reroute(link);
    }
    this.findCutOff();
    this.findPath(choices.get("from"), choices.get("to"));
  }

  linkOn(link, index) {
    const {network, day} = this, at = (list) => network.lists[day[list]][index];
    return {
      ...link, index, absent: this.stage.absent.has(index), shift: 0, cause: network.causes[at("cause")],
      usual: network.states[at("normal")], worst: network.states[at("worst")],
      tolerance: network.tolerances[at("failed")], lessOnePort: network.tolerances[at("member")],
    };
  }

  find(id, stages) {
    const failure = this.stage.failure(id);
    if (failure && (failure.kind !== "member" || this.links[failure.member].lessOnePort.capacity > 0)) return failure;
    const elsewhen = !failure && stages.some((stage) => stage.failure(id));
    this.problems.push(elsewhen ? `The failure ${quoted(id)} is of a part that is not in service on this date. Nothing is failed.`
      : `This network has no failure ${quoted(id)}. Nothing is failed.`);
    return null;
  }

  // reroute gives a link its state in the failure. Its shift is the larger gain of its two ways, or else the larger loss.
  reroute(link) {
    if (!this.outcome) {
      link.state = noState;
      return;
    }
    const [now, was] = [this.outcome, this.normal].map(({arcs}) => [arcs[2 * link.index], arcs[2 * link.index + 1]]);
    const shifts = [now[0] - was[0], now[1] - was[1]], noise = 1e-9 * Math.max(...was);
    const shift = Math.max(...shifts) > noise ? Math.max(...shifts) : Math.min(...shifts);
    if (Math.abs(shift) > noise) Object.assign(link, {shift, backward: shift !== shifts[0]});
    link.traffic = Math.max(...now);
    if (this.failure.kind !== "member") link.state = this.judged(link, link.tolerance);
    else if (this.failure.member === link.index) link.state = this.judged(link, link.lessOnePort);
  }

  // judged is planner.Tolerance.Judge, and the words and the band that Go gives to other states.
  judged({traffic, noted}, {capacity, most, judged, limited}) {
    const load = traffic / capacity, mark = noted ? "*" : "";
    const overloaded = capacity > 0 && load >= 1 && !limited, unjudged = capacity === 0 || !judged && traffic > 0 && !overloaded;
    const [verdict, style] = unjudged ? ["not judged", ""] : overloaded ? [`overloaded${mark}`, "bad"]
      : traffic > most ? [`short${mark}`, "warning"] : [`ok${mark}`, noted ? "doubtful" : "good"];
    if (capacity === 0) return {text: rateInWords(traffic), size: traffic, band: "unloaded", verdict, style, unjudged};
    const written = load < 1 ? Math.min(rounded(load, 2), 0.999) : load;
    const band = `band${this.network.bands.findLastIndex((from) => written >= from)}`;
    return {text: shareInWords(load), size: load, band, verdict, style, unjudged};
  }

  // The nodes that are cut off are those of such pairs that lie apart from most of the network.
  findCutOff() {
    this.cutOff = this.outcome?.cutOff.toSorted((a, b) => b.traffic - a.traffic) ?? [];
    const mainland = this.cutOff.length > 0 && this.graph.mainland();
    this.nodesCutOff = new Set(this.cutOff.flatMap(({from, to}) => [from, to]).filter((node) => !mainland.has(node)));
  }

  findPath(...names) {
    const ends = names.map((name) => this.network.nodes.findIndex((node) => node.name === name));
    const unknown = names.find((name, i) => name && ends[i] < 0);
    if (unknown) this.problems.push(`This network has no node ${quoted(unknown)}.`);
    if (ends.includes(-1) || ends[0] === ends[1]) return;
    this.path = {names, ends, ...this.graph.path(...ends)};
    if (this.stage.demands) this.path.traffic = this.stage.trafficBetween(...ends, this.day.years);
    for (const {arc} of this.path.hops) Object.assign(this.links[arc >> 1], {onPath: true, pathBackward: arc % 2 === 1});
  }

  get condition() {
    return this.failure ? "in this failure" : this.byWorst ? "at worst" : "normally";
  }

  // worstFirst lists the links that are up: those that need action, and then by load.
  get worstFirst() {
    const rank = (link) => 2 * needsAction(link.state.style) + (link.tolerance.capacity > 0);
    return (this.ranked ??= this.network.order.map((index) => this.links[index]).filter((link) => !link.down && !link.absent)
      .sort((a, b) => rank(b) - rank(a) || b.state.size - a.state.size));
  }

  // alternatives lists the links that any of them changes or builds.
  get alternatives() {
    return [...this.links.filter((link) => link.change && !link.absent), ...this.network.proposed];
  }

  // shifted lists the links that gain traffic, or that lose it, the most first.
  shifted(sign) {
    return this.links.filter((link) => sign * link.shift > 0).sort((a, b) => sign * (b.shift - a.shift));
  }

  wayOf(link, backward) {
    return (backward ? link.ends.toReversed() : link.ends).map((end) => this.network.nodes[end].name).join(" → ");
  }
}
