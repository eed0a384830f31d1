
// This file routes as the Go package network does, and the browser tests hold the two together. An arc is one
// direction of a link: 2i is link i forward, and 2i+1 backward.

const tieWidth = 1e-9; // path lengths this close are equal

// A Heap gives back the nearest of the nodes that were put in.
class Heap {
  entries = [];

  push(node, distance) {
    const {entries} = this;
    let at = entries.length;
    for (; at > 0 && entries[(at - 1) >> 1].distance > distance; at = (at - 1) >> 1) entries[at] = entries[(at - 1) >> 1];
    entries[at] = {node, distance};
  }

  pop() {
    const {entries} = this, first = entries[0], last = entries.pop();
    let at = 0;
    for (let child = 1; child < entries.length; at = child, child = 2 * at + 1) {
      if (entries[child + 1]?.distance < entries[child].distance) child++;
      if (entries[child].distance >= last.distance) break;
      entries[at] = entries[child];
    }
    if (entries.length > 0) entries[at] = last;
    return first.node;
  }
}

// A Graph is a network with some links and nodes down.
class Graph {
  // A metric is null where the arc is closed. The links of a node that is down must be down too.
  constructor(nodes, links, metrics, linksDown, nodesDown) {
    Object.assign(this, {nodes, linksDown, nodesDown, tails: links.flatMap((link) => link.ends)});
    this.out = nodes.map(() => []);
    this.in = nodes.map(() => []);
    // Leaving a LAN costs nothing, but every arc needs a length; so a little of the way in is moved to the ways out.
    const little = metrics.reduce((least, metric) => (metric ? Math.min(least, metric) : least), 2e30) / 2;
    this.metrics = metrics.map((metric, arc) => metric === 0 ? little : metric - (nodes[this.tails[arc ^ 1]].lan ? little : 0));
    metrics.forEach((metric, arc) => {
      if (metric === null || linksDown.has(arc >> 1)) return;
      this.out[this.tails[arc]].push(arc);
      this.in[this.tails[arc ^ 1]].push(arc);
    });
  }

  // carriersOf gives the nodes that share a node's demands: itself, or while it is down its failover.
  carriersOf(node) {
    return this.nodesDown.has(node) ? (this.nodes[node].failover ?? []).filter((other) => !this.nodesDown.has(other)) : [node];
  }

  // pathsTo is Dijkstra's algorithm on the reversed graph. Its order has the nodes with a path, the nearest first.
  pathsTo(destination) {
    const {nodes, tails, metrics} = this, heap = new Heap(), order = [], next = Array(nodes.length).fill(null);
    const distance = new Float64Array(nodes.length).fill(Infinity);
    const passesOn = (node) => !nodes[node].noTransit || node === destination;
    distance[destination] = 0;
    heap.push(destination, 0);
    while (heap.entries.length > 0) {
      const node = heap.pop();
      if (next[node]) continue;
      order.push(node);
      next[node] = this.out[node].filter((arc) => {
        const head = tails[arc ^ 1];
        return passesOn(head) && distance[head] < distance[node] && distance[head] + metrics[arc] <= distance[node] * (1 + tieWidth);
      });
      for (const arc of passesOn(node) ? this.in[node] : []) {
        const via = distance[node] + metrics[arc];
        if (via < distance[tails[arc]]) heap.push(tails[arc], (distance[tails[arc]] = via));
      }
    }
    return {order, next};
  }

  // spread passes what each node sends on to the destination, split equally over next hops, and adds it to the arcs.
  spread({order, next}, sent, arcs) {
    for (let rank = order.length - 1; rank > 0; rank--) {
      const node = order[rank], part = sent[node] / next[node].length;
      if (part === 0) continue;
      for (const arc of next[node]) {
        arcs[arc] += part;
        sent[this.tails[arc ^ 1]] += part;
      }
    }
  }

  // route gives the traffic on each arc, and the pairs that have no path. Demands are listed by their destination.
  route({from, arriving}, traffic) {
    const arcs = new Float64Array(this.tails.length), cutOff = [], carriers = this.nodes.map((_, node) => this.carriersOf(node));
    const owners = this.nodes.map(() => []);
    carriers.forEach((list, owner) => arriving[owner].length > 0 && list.forEach((carrier) => owners[carrier].push(owner)));
    owners.forEach((list, to) => {
      if (list.length === 0) return;
      const sent = new Float64Array(this.nodes.length), paths = this.pathsTo(to);
      for (const owner of list) {
        for (const demand of arriving[owner]) {
          const sources = from[demand] === owner ? [] : carriers[from[demand]];
          for (const source of sources) sent[source] += traffic[demand] / (sources.length * carriers[owner].length);
        }
      }
      sent.forEach((traffic, from) => traffic > 0 && !paths.next[from] && cutOff.push({from, to, traffic}));
      this.spread(paths, sent, arcs);
    });
    return {arcs, cutOff};
  }

  // send adds some traffic between two nodes to the arcs, and returns the paths.
  send(from, to, traffic, arcs) {
    const sent = new Float64Array(this.nodes.length), paths = this.pathsTo(to);
    sent[from] = traffic;
    this.spread(paths, sent, arcs);
    return paths;
  }

  // addResiduals adds what was measured beyond the demands. That of a link that is down goes round it.
  addResiduals(own, arcs) {
    own.forEach((traffic, arc) => {
      if (!this.linksDown.has(arc >> 1)) arcs[arc] += traffic;
      else if (traffic) this.send(this.tails[arc], this.tails[arc ^ 1], traffic, arcs);
    });
    arcs.forEach((traffic, arc) => (arcs[arc] = traffic > 1e-12 * Math.abs(own[arc] ?? 0) ? traffic : 0));
  }

  // path gives the arcs of one demand from its source on, each with its share, and the share that arrives.
  path(from, to) {
    const shares = new Float64Array(this.tails.length), sources = this.carriersOf(from), ends = this.carriersOf(to);
    const arcs = new Set(), part = 1 / (sources.length * ends.length);
    let arrives = 0;
    for (const [source, end] of sources.flatMap((source) => ends.map((end) => [source, end]))) {
      const {order, next} = this.send(source, end, part, shares);
      if (next[source]) arrives += part;
      for (const arc of order.toReversed().flatMap((node) => next[node])) if (shares[arc] > 0) arcs.add(arc);
    }
    return {arrives, hops: [...arcs].map((arc) => ({arc, share: shares[arc]}))};
  }

  // mainland is the largest set of nodes that links still join, either way.
  mainland() {
    const seen = new Set();
    let largest = new Set();
    for (const start of this.nodes.keys()) {
      const part = new Set(seen.has(start) ? [] : [start]);
      for (const node of part) {
        seen.add(node);
        for (const arc of [...this.out[node], ...this.in[node]]) part.add(this.tails[arc]).add(this.tails[arc ^ 1]);
      }
      if (part.size > largest.size) largest = part;
    }
    return largest;
  }
}
