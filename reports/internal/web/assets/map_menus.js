
// MapMenus are the controls round a map. Each sets one of the page's choices.
class MapMenus {
  constructor(holder, map) {
    this.map = map;
    const factors = {in: 1.6, out: 1 / 1.6, fit: 0}, {choices} = map;
    for (const zoom of all(".zoom button", holder)) zoom.addEventListener("click", () => map.viewport.zoomBy(factors[zoom.value]));
    const control = (name, type, chosen = (value) => ({[name]: value})) => {
      const made = one(`[name=${name}]`, holder);
      made.addEventListener(type, () => choices.set(chosen(made.value)));
      return made;
    };
    this.find = control("find", "input");
    this.find.addEventListener("keydown", ({key}) => key === "Enter" && map.found[0]?.at && map.zoomTo(map.found[0]));
    this.view = control("view", "change", (view) => ({view, fail: ""}));
    this.view.parentNode.hidden = map.data.tried.length === 0;
    this.fail = control("fail", "change");
    this.second = control("second", "change", (name) => ({fail: name ? `link_pair:${this.firstLink} + ${name}` : `link:${this.firstLink}`}));
    this.second.parentNode.hidden = !map.data.tried.includes("link_pair");
    this.ends = ["from", "to"].map((name) => control(name, "change"));
    const names = map.nodes.map((node) => node.name).sort(alphabet.compare);
    for (const menu of this.ends) menu.append(...names.map((name) => new Option(name, name)));
  }

  update() {
    const {state: {stage, failure, byWorst}, choices} = this.map;
    if (this.stage !== stage) this.listFailures((this.stage = stage));
    if (this.find.value !== choices.get("find")) this.find.value = choices.get("find");
    const [first, second] = failure?.names ?? (failure?.kind === "link" ? [failure.name] : []);
    this.firstLink = first;
    this.view.value = failure ? "failure" : byWorst ? "" : "normal";
    this.fail.value = first ? `link:${first}` : failure?.id ?? "";
    this.second.value = second ?? "";
    this.second.disabled = !first;
    for (const menu of this.ends) menu.value = choices.get(menu.name);
  }

  listFailures(stage) {
    const {state} = this.map, sorted = (names) => [...names].sort(alphabet.compare), links = sorted(stage.linkIndex.keys());
    const group = (label, kind, names) =>
      names.length > 0 && html("optgroup", {label}, ...names.map((name) => new Option(name, failureOf({kind, name}))));
    const bundles = state.network.tried.includes("member") ? links : [];
    this.fail.replaceChildren(...[
      this.fail.firstChild, group("a shared risk", "risk", sorted(stage.risks.map((id) => id.slice("risk:".length)))),
      group("a node", "node", sorted(stage.nodeIndex.keys())), group("a link", "link", links),
      group("one port of a link", "member", bundles.filter((name) => state.links[stage.linkIndex.get(name)].lessOnePort.capacity > 0)),
    ].filter(Boolean));
    if (!this.second.parentNode.hidden) this.second.replaceChildren(this.second.firstChild, ...links.map((name) => new Option(name, name)));
  }
}
