
const failureKeys = {link: "links", node: "nodes", risk: "risks", link_pair: "link_pairs"};

// A MapPanel says in words what its map shows.
class MapPanel {
  constructor(holder, map) {
    Object.assign(this, {holder, map, opened: new Set()});
  }

  update() {
    const {state, choices} = this.map, subject = ["fail", "find", "from", "to"].map((name) => choices.get(name)).join("\n");
    if (subject !== this.subject) {
      this.opened.clear();
      this.holder.scrollTop = 0;
    }
    Object.assign(this, {state, subject});
    const content = [...this.found(), ...this.heading(), ...this.path(), ...state.failure ? this.failure() : this.whole()];
    this.holder.replaceChildren(...content.filter(Boolean));
  }

  // action is a button that may replace the panel's content, itself too; so the focus goes to the panel.
  action(text, attributes, act) {
    return button(text, attributes, () => {
      act();
      this.holder.focus({preventScroll: true});
    });
  }

  choice(text, values, style = "plain") {
    return this.action(text, {class: style}, () => this.map.choices.set(values));
  }

  // list is a table of the first of some items, and a way to all of them.
  list(title, items, most, cellsOf) {
    if (items.length === 0) return [];
    const shown = this.opened.has(title) ? items : items.slice(0, most);
    const rowOf = (item) => html("tr", {}, ...cellsOf(item).map((cell, i) => html("td", {class: i > 0 && "figure"}, ...[cell].flat())));
    const open = () => {
      this.opened.add(title);
      this.update();
    };
    const body = html("tbody");
    for (const item of shown) body.append(rowOf(item));
    const rest = shown.length < items.length && html("p", {class: "remark"}, `${grouped(shown.length)} of ${grouped(items.length)} `,
      this.action("Show all", {class: "all"}, open));
    return [html("h3", {}, title), html("table", {}, body), rest];
  }

  linkCells(link, ...detail) {
    const {text, verdict, style} = link.state, from = text && text !== link.usual.text && `${link.usual.text} → `;
    return [[this.linkTo(link, link.name), html("small", {}, ...detail)], [from, html("b", {}, text)], toned(verdict, style)];
  }

  linkTo(link, text) {
    return html("a", {href: elementHref(link.key ?? link.name)}, text);
  }

  found() {
    const {map} = this, sought = map.choices.get("find");
    if (sought.trim() && map.found.length === 0) return [html("p", {}, `No node, link or risk of this date has ${quoted(sought)} in its name.`)];
    return this.list("Found", map.found, 8, (part) => [
      [part.at ? button(part.name, {class: "plain"}, () => map.zoomTo(part)) : part.name, html("small", {}, part.kind)],
      this.choice("Fail it", {fail: failureOf(part), find: ""}, "small"),
    ]);
  }

  heading() {
    const {failure, byWorst, stage} = this.state, {changes} = stage.data;
    const title = failure ? `When ${failureInWords(failure.id)}` : byWorst ? "Each link in its worst failure" : "With nothing failed";
    return [
      failure && this.choice("Restore", {fail: ""}, "restore"), html("h2", {}, `${title}, `, ...timeline.when()),
      changes && html("p", {class: "remark"}, `After the ${changes.length > 1 ? "changes" : "change"} ${changes.join(", ")}.`),
    ];
  }

  path() {
    const {state} = this, {path} = state;
    if (!path) return [];
    const traffic = path.traffic > 0 ? `The demand is ${rateInWords(path.traffic)}.` : path.traffic === 0 && "There is no such demand.";
    const fate = path.arrives === 0 ? "It has no path." : path.arrives < 1 - 1e-9 && `Only ${shareInWords(path.arrives)} of it has a path.`;
    const rows = this.list("Its links", path.hops, 30, ({arc, share}) => this.linkCells(state.links[arc >> 1],
      `${state.wayOf(state.links[arc >> 1], arc % 2)}${share < 1 - 1e-9 ? `, ${shareInWords(share)} of it` : ""}`));
    return [html("div", {class: "path"},
      this.choice("Close", {from: "", to: ""}, "restore"),
      html("h3", {}, `The path from ${path.names.join(" to ")}, ${state.failure ? "in this failure" : "with nothing failed"}`),
      html("p", {}, [traffic, fate].filter(Boolean).join(" ")), ...rows.slice(1))];
  }

  // cutOff gives a note, and the list of pairs.
  cutOff() {
    const {cutOff, outcome, normal, failure, network, nodesCutOff} = this.state, name = (node) => network.nodes[node].name;
    const own = failure?.kind === "node" ? " The node's own traffic is not counted." : "";
    if (cutOff.length === 0) return [failure && [`No traffic is cut off.${own}`], []];
    const already = failure && normal.unserved > 0 ? ` With nothing failed, ${rateInWords(normal.unserved)} is.` : "";
    const mostNamed = 8, names = [...nodesCutOff].map(name).sort(alphabet.compare);
    const where = names.length === 0 ? "" : ` Out of reach: ${names.length > mostNamed ? counted(names.length, "node") : names.join(", ")}.`;
    return [
      [`CUT OFF: ${rateInWords(outcome.unserved)}, in ${counted(cutOff.length, "demand")}.${where}${already}${own}`, "bad"],
      this.list("Demands cut off", cutOff, 10, ({from, to, traffic}) =>
        [this.choice(`${name(from)} > ${name(to)}`, {from: name(from), to: name(to)}), rateInWords(traffic)]),
    ];
  }

  notes(...notes) {
    return html("div", {class: "notes"}, ...notes.filter(Boolean).map(([text, style]) => html("p", {class: style}, text)));
  }

  unjudged(links) {
    const count = links.filter((link) => link.state.unjudged).length;
    return count > 0 && [`${counted(count, "link")} ${count === 1 ? "has" : "have"} no verdict.`, "doubtful"];
  }

  whole() {
    const {state} = this, links = state.worstFirst, urgent = links.filter((link) => needsAction(link.state.style)).length;
    const [cutOff, pairs] = this.cutOff(), failing = (id) => this.choice(`when ${failureInWords(id)}`, {fail: id});
    const judged = links.filter((link) => !link.state.unjudged).length, among = counted(judged, judged < links.length ? "judged link" : "link");
    const {severing, worstSevering} = state.stage.data;
    const harmful = state.network.harmful.filter((id) => state.stage.failure(id));
    return [
      judged > 0 && html("p", {class: "verdicts"}, `${grouped(urgent)} of ${among} ${urgent === 1 ? "needs" : "need"} action.`),
      this.notes(cutOff, this.unjudged(links)),
      severing > 0 && html("p", {}, `${counted(severing, "failure")} would cut ${cutOff ? "more " : ""}traffic off, as `, failing(worstSevering), "."),
      html("p", {class: "remark hint"}, "Click a link or a node to fail it. By keyboard: Tab to the map, then the arrows and Enter."),
      ...pairs,
      ...this.list(state.byWorst ? "From normal to worst" : "The fullest", links, 10,
        (link) => this.linkCells(link, state.byWorst && link.cause && failing(link.cause))),
      ...this.list("In the alternatives", state.alternatives, 10, (link) => [[link.name, html("small", {}, link.change)]]),
      html("div", {class: "hint"}, ...this.list("Today's most harmful failures", harmful, 5, (id) => [failing(id)])),
    ];
  }

  failure() {
    const {state} = this, {failure, outcome} = state, most = 20;
    const untried = !state.network.tried.includes(failure.kind) && [
      `This kind of failure is not tried, so it counts in no other verdict. To try it, add "${failureKeys[failure.kind]}" to the network's failures.`,
      "doubtful"];
    const down = this.list("Down", state.links.filter((link) => link.down), 10, (link) => [this.linkTo(link, link.name)]);
    if (!outcome) {
      const why = "This file does not hold the loads of this failure on this date, so no link has a verdict.";
      return [this.notes([why, "doubtful"], untried), ...down];
    }
    const short = state.worstFirst.filter((link) => needsAction(link.state.style)), unjudged = this.unjudged(state.worstFirst);
    const within = (sign) => state.shifted(sign).filter((link) => !needsAction(link.state.style));
    const cellsOf = (link) => this.linkCells(link,
      link.shift !== 0 && `${link.shift > 0 ? "+" : "−"}${rateInWords(Math.abs(link.shift))}, ${state.wayOf(link, link.backward)}`);
    const [cutOff, pairs] = this.cutOff(), well = short.length === 0 && !unjudged && ["Every link that is up meets its targets.", "good"];
    return [
      this.notes(cutOff, well, unjudged, untried), ...pairs, ...this.list("Falls short", short, most, cellsOf),
      ...this.list("Takes more traffic", within(1), most, cellsOf), ...this.list("Takes less", within(-1), most, cellsOf), ...down,
    ];
  }
}
