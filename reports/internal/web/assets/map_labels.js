
// MapLabels writes loads and names on a map. Where they do not all fit, those that matter most get the room.
class MapLabels {
  constructor(map) {
    this.map = map;
    this.layer = one(".tags", map.drawing);
    this.ruler = html("canvas").getContext("2d");
    this.ruler.font = `600 12.5px ${getComputedStyle(this.layer).fontFamily}`;
    this.byDegree = [...map.nodes].sort((a, b) => b.neighbours.length - a.neighbours.length);
  }

  draw() {
    const {map} = this, {viewport, state} = map;
    if (!state) return;
    const inSight = (part) => viewport.inSight(viewport.toPixels(part.at));
    const nodes = this.byDegree.filter((node) => !state.stage.nodesOut.has(node.index) && inSight(node));
    const links = state.worstFirst.filter((link) => link.state.text && !map.isAside(link) && inSight(link));
    const sparse = nodes.length <= 60, mostTags = sparse ? 120 : 25, mostNames = sparse ? 60 : 20, mostMarked = 40;
    this.room = new Room(viewport);
    this.named = new Set();
    this.layer.replaceChildren();
    map.drawing.classList.toggle("dense", nodes.length > 250);

    for (const node of sparse ? nodes : []) this.room.take(viewport.toPixels(node.at), 12, 12);
    for (const part of map.marked.slice(0, mostMarked)) {
      if (part.kind === "node") this.name(part);
      else this.tag(part, part.name, "found");
    }
    for (const node of nodes.filter((n) => map.markOf(n) === "down")) this.name(node);
    for (const link of state.links.filter((l) => l.down)) this.tag(link, "✕", "down", state.failure.kind !== "node");
    const onPath = new Set(state.links.filter((l) => l.onPath).flatMap((l) => l.ends).concat(state.path?.ends ?? []));
    for (const node of nodes.filter((n) => map.markOf(n) || onPath.has(n.index)).slice(0, mostMarked)) this.name(node);
    const urgent = links.filter((link) => needsAction(link.state.style)).slice(0, mostTags);
    const tagLoad = (link) => this.tag(link, (signs[link.state.style] ?? "") + link.state.text, link.state.style);
    urgent.forEach(tagLoad);
    for (const node of nodes.slice(0, mostNames)) this.name(node);
    for (const link of state.failure || state.path ? [] : state.alternatives.slice(0, mostMarked)) this.tag(link, link.change, "change");
    const worthTag = (link) => links.length <= 40 || map.gaining.includes(link) || link.state.band !== "band0";
    links.slice(urgent.length, mostTags).filter(worthTag).forEach(tagLoad);
    for (const link of map.gaining) this.arrow(link, link.backward);
    const oneWay = map.data.directed && !state.failure && sparse;
    for (const link of links.filter((l) => l.onPath || oneWay)) this.arrow(link, link.pathBackward);
  }

  // along is a point of a link, which is a parabola through its ends and its middle.
  along(link, share) {
    const [from, to] = link.ends.map((end) => this.map.nodes[end].at), bow = 4 * share * (1 - share);
    return link.at.map((middle, axis) => from[axis] + share * (to[axis] - from[axis]) + bow * (middle - (from[axis] + to[axis]) / 2));
  }

  put(at, turn, style, ...shapes) {
    this.layer.append(svg("g", {class: style, transform: `translate(${at}) rotate(${turn})`}, svg("g", {}, ...shapes)));
  }

  // tag labels a link where there is room. One that must show goes in the middle if there is none.
  tag(link, text, style, must) {
    const width = 0.92 * this.ruler.measureText(text).width + 11, height = 19;
    const isFree = (share) => this.room.take(this.map.viewport.toPixels(this.along(link, share)), width, height);
    const share = [0.5, 0.35, 0.65, 0.22, 0.78].find(isFree) ?? (must && 0.5);
    if (!share) return;
    const box = svg("rect", {x: -width / 2, y: -height / 2, width, height});
    this.put(this.along(link, share), 0, style, box, svg("text", {y: 4}, text));
  }

  // An arrow shows which way a path or the traffic that a link gains goes, or all of it on a link that is one way.
  arrow(link, backward) {
    const [before, at] = (backward ? [0.25, 0.2] : [0.75, 0.8]).map((share) => this.along(link, share));
    const turn = Math.atan2(at[1] - before[1], at[0] - before[0]) * 180 / Math.PI;
    if (this.room.take(this.map.viewport.toPixels(at), 6, 6)) {
      this.put(at, turn, "", svg("path", {class: "arrow", d: "M7 0L-6 7L-3 0L-6 -7Z"}));
    }
  }

  name(node) {
    if (this.named.has(node)) return;
    this.named.add(node);
    const mark = this.map.markOf(node);
    if (!mark || !this.write(node, `${node.name} (${mark})`, "name marked")) this.write(node, node.name, mark ? "name marked" : "name");
  }

  // write puts words on the free side of a node that is farthest from any of its links, if one is free.
  write(node, words, style) {
    const width = this.ruler.measureText(words).width + 6, height = 15;
    const [x, y] = this.map.viewport.toPixels(node.at);
    const angles = node.neighbours.map((n) => Math.atan2(n.at[1] - node.at[1], n.at[0] - node.at[0]));
    const crowding = ([dx, dy]) => angles.reduce((most, a) => Math.max(most, Math.cos(a - Math.atan2(dy, dx))), -1);
    const sides = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];
    for (const [dx, dy] of sides.sort((a, b) => crowding(a) - crowding(b))) {
      const offset = [dx * (width / 2 + (dy ? 4 : 9)), dy * (height / 2 + (dx ? 7 : 9))];
      if (!this.room.take([x + offset[0], y + offset[1]], width, height)) continue;
      const text = svg("text", {class: style, x: offset[0], y: offset[1] + 4.5}, words);
      this.put(node.at, 0, "", text);
      return true;
    }
    return false;
  }
}
