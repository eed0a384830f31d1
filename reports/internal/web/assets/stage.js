
function unpacked(text = "") {
  const bytes = atob(text), view = new DataView(new ArrayBuffer(bytes.length));
  for (let i = 0; i < bytes.length; i++) view.setUint8(i, bytes.charCodeAt(i));
  return Array.from({length: bytes.length / 8}, (_, i) => view.getFloat64(8 * i, true));
}

const noFailure = {id: "", links: [], nodes: []};

// A Stage is a network between two dated changes. It gives the traffic in any failure, on any of its days.
class Stage {
  constructor(network, data, before) {
    const {lists, nodes, links} = network;
    Object.assign(this, {network, data, before, outcomes: new Map()});
    this.absent = new Set(data.absent);
    this.nodesOut = new Set(data.nodesOut);
    this.linkGrowth = lists[data.linkGrowth];
    this.nodeIndex = new Map(nodes.map((node, i) => [node.name, i]).filter(([, i]) => !this.nodesOut.has(i)));
    this.linkIndex = new Map(links.map((link, i) => [link.name, i]).filter(([, i]) => !this.absent.has(i)));
    this.cuts = Object.entries(data.cuts ?? {}).filter(([, cut]) => cut.some((link) => !this.absent.has(link)));
  }

  get risks() {
    return this.cuts.map(([id]) => id).filter((id) => id.startsWith("risk:"));
  }

  // cutOf gives the links that fail with one: in a directed network, its opposite too.
  cutOf(name) {
    const link = this.linkIndex.get(name);
    const both = this.cuts.find(([id, cut]) => id.startsWith("link:") && cut.includes(link));
    return link === undefined ? null : {id: both?.[0] ?? `link:${name}`, links: both?.[1] ?? [link]};
  }

  // failure reads an address such as "node:Leeds". It is null if the stage has nothing of that name.
  failure(id) {
    const [, kind, name] = id.match(/^(.*?):(.*)$/s) ?? [];
    const parts = {
      link: () => this.cutOf(name),
      node: () => this.nodeIndex.has(name) && {nodes: [this.nodeIndex.get(name)]},
      risk: () => this.risks.includes(id) && {links: this.data.cuts[id]},
      member: () => this.linkIndex.has(name) && {member: this.linkIndex.get(name)},
      link_pair: () => this.pair(name),
    };
    const found = Object.hasOwn(parts, kind) && parts[kind]();
    return found ? {...noFailure, id, kind, name, ...found} : null;
  }

  // A name may have a plus of its own, so each is tried as the one that parts the two.
  pair(name) {
    for (const {index} of name.matchAll(/ \+ /g)) {
      const names = [name.slice(0, index), name.slice(index + 3)], cuts = names.map((name) => this.cutOf(name));
      if (!cuts.every(Boolean)) continue;
      cuts.sort((a, b) => a.links[0] - b.links[0]);
      const id = `link_pair:${cuts.map((cut) => cut.id.slice("link:".length)).join(" + ")}`;
      return {id, names, links: cuts.flatMap((cut) => cut.links)};
    }
    return null;
  }

  graph(failure) {
    const {nodes, links, lists} = this.network, nodesDown = new Set([...this.nodesOut, ...failure.nodes]);
    const linksDown = new Set([...this.absent, ...failure.links]);
    links.forEach((link, i) => link.ends.some((end) => nodesDown.has(end)) && linksDown.add(i));
    return new Graph(nodes, links, lists[this.data.metrics], linksDown, nodesDown);
  }

  // demands are told as changes to those of the stage before.
  get demands() {
    if (this.known || !this.data.demands) return this.known;
    const {factor = 0, index, from = [], to = [], ...values} = this.data.demands;
    const was = this.before?.demands ?? {from: [], to: [], traffic: [], growth: []};
    const growth = was.from.map((_, i) => was.growth[i]), traffic = was.traffic.map((traffic) => factor * traffic);
    const now = {from: [...was.from], to: [...was.to], traffic, growth, arriving: this.network.nodes.map(() => [])};
    const rates = unpacked(values.growth);
    unpacked(values.traffic).forEach((value, k) => {
      const i = index?.[k] ?? k;
      [now.from[i], now.to[i], traffic[i], growth[i]] = [from[k], to[k], value, rates[k] ?? this.data.growth];
    });
    now.to.forEach((node, i) => now.arriving[node].push(i));
    return (this.known = now);
  }

  // trafficBetween is that of a pair, if the stage has its demands.
  trafficBetween(source, end, years) {
    const {from, traffic, growth, arriving} = this.demands;
    return sum(arriving[end].filter((i) => from[i] === source).map((i) => traffic[i] * (1 + growth[i]) ** years));
  }

  // outcome is the traffic on each arc on a day, and what is cut off. It is null if the file does not hold that.
  outcome(day, failure) {
    const {growth} = this.data, alike = growth !== null, key = `${alike ? "" : day.years} ${failure.id}`, mostKept = 8;
    const found = this.outcomes.get(key) ?? (this.demands ? this.routed(failure, alike ? 0 : day.years) : this.figured(day, failure));
    this.outcomes.delete(key);
    this.outcomes.set(key, found);
    if (this.outcomes.size > mostKept) this.outcomes.delete(this.outcomes.keys().next().value);
    if (!found || !alike) return found;
    const grown = (traffic, rate = growth) => traffic * (1 + rate) ** day.years;
    return {
      arcs: found.arcs.map((traffic, arc) => grown(traffic, this.linkGrowth[arc >> 1])),
      cutOff: found.cutOff.map((pair) => ({...pair, traffic: grown(pair.traffic)})), unserved: grown(found.unserved),
    };
  }

  routed(failure, years) {
    const graph = this.graph(failure), {demands, linkGrowth} = this;
    const then = graph.route(demands, demands.traffic.map((traffic, i) => traffic * (1 + demands.growth[i]) ** years));
    if (linkGrowth.some((rate, link) => rate !== null && !this.absent.has(link))) { // these grow as a whole, from today
      const today = years > 0 ? graph.route(demands, demands.traffic).arcs : then.arcs;
      graph.addResiduals(this.network.lists[this.data.residual], today);
      today.forEach((traffic, arc) => {
        if (linkGrowth[arc >> 1] !== null) then.arcs[arc] = traffic * (1 + linkGrowth[arc >> 1]) ** years;
      });
    }
    return {...then, unserved: sum(then.cutOff.map((pair) => pair.traffic))};
  }

  figured(day, failure) {
    const {normal, outcomes} = this.network.figures[day.figures], outcome = outcomes[failure.id];
    if (!outcome) return null;
    const arcs = unpacked(normal), {from, to, traffic} = outcome.cutOff;
    unpacked(outcome.traffic).forEach((value, k) => (arcs[outcome.arcs[k]] = value));
    return {arcs, unserved: outcome.unserved, cutOff: unpacked(traffic).map((traffic, k) => ({from: from[k], to: to[k], traffic}))};
  }
}
