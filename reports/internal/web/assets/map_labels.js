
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
    const {map} = this, {viewport} = map;
    if (!map.changed) return;
    const inSight = (part) => viewport.inSight(viewport.toPixels(part.at));
    const nodes = this.byDegree.filter(inSight), links = map.worstFirst().filter((link) => !link.aside && inSight(link));
    const sparse = nodes.length <= 60, mostTags = sparse ? 120 : 25, mostNames = sparse ? 60 : 20;
    this.room = new Room(viewport);
    this.layer.replaceChildren();
    map.drawing.classList.toggle("dense", nodes.length > 250);

    for (const node of sparse ? nodes : []) this.room.take(viewport.toPixels(node.at), 12, 12);
    for (const link of map.links.filter((l) => l.down)) this.tag(link, "✕", "down");
    for (const node of nodes.filter((n) => n.down)) this.name(node);
    const urgent = links.filter((link) => needsAction(link.state.style)).slice(0, mostTags);
    const tagLoad = (link) => this.tag(link, (signs[link.state.style] ?? "") + link.state.text, link.state.style);
    urgent.forEach(tagLoad);
    for (const node of nodes.slice(0, mostNames).filter((n) => !n.down)) this.name(node);
    const worthTag = (link) => links.length <= 40 || map.gaining.includes(link) || link.state.band !== "band0";
    links.slice(urgent.length, mostTags).filter(worthTag).forEach(tagLoad);
    const oneWay = map.data.directed && !map.failure && sparse ? links : [];
    for (const link of [...map.gaining, ...oneWay]) this.arrow(link);
  }

  along(link, share) {
    const {x, y} = link.shape.getPointAtLength(share * link.shape.getTotalLength());
    return [x, y];
  }

  put(at, turn, style, ...shapes) {
    this.layer.append(svg("g", {class: style, transform: `translate(${at}) rotate(${turn})`}, svg("g", {}, ...shapes)));
  }

  tag(link, text, style) {
    const width = 0.92 * this.ruler.measureText(text).width + 11, height = 19;
    for (const share of [0.5, 0.35, 0.65]) {
      const at = this.along(link, share);
      if (!this.room.take(this.map.viewport.toPixels(at), width, height)) continue;
      const box = svg("rect", {x: -width / 2, y: -height / 2, width, height});
      return this.put(at, 0, style, box, svg("text", {y: 4}, text));
    }
  }

  // An arrow shows which way the traffic that a link gains goes, or all of it on a link that is one way.
  arrow(link) {
    const [before, at] = (link.backward ? [0.25, 0.2] : [0.75, 0.8]).map((share) => this.along(link, share));
    const turn = Math.atan2(at[1] - before[1], at[0] - before[0]) * 180 / Math.PI;
    if (this.room.take(this.map.viewport.toPixels(at), 6, 6)) {
      this.put(at, turn, "", svg("path", {class: "arrow", d: "M7 0L-6 7L-3 0L-6 -7Z"}));
    }
  }

  // A name goes on the free side of its node that is farthest from any of its links.
  name(node) {
    const width = this.ruler.measureText(node.name).width + 6, height = 15;
    const [x, y] = this.map.viewport.toPixels(node.at);
    const angles = node.neighbours.map((n) => Math.atan2(n.at[1] - node.at[1], n.at[0] - node.at[0]));
    const crowding = ([dx, dy]) => angles.reduce((most, a) => Math.max(most, Math.cos(a - Math.atan2(dy, dx))), -1);
    const sides = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];
    for (const [dx, dy] of sides.sort((a, b) => crowding(a) - crowding(b))) {
      const offset = [dx * (width / 2 + (dy ? 4 : 9)), dy * (height / 2 + (dx ? 7 : 9))];
      if (!this.room.take([x + offset[0], y + offset[1]], width, height)) continue;
      const text = svg("text", {class: node.down ? "name down" : "name", x: offset[0], y: offset[1] + 4.5}, node.name);
      return this.put(node.at, 0, "", text);
    }
  }
}
