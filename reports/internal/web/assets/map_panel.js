
// A MapPanel says in words what its map shows.
class MapPanel {
  constructor(holder, map) {
    Object.assign(this, {holder, map});
  }

  update() {
    const {map} = this;
    const content = map.failure ? this.failure() : map.picked ? this.untold() : this.whole();
    this.holder.replaceChildren(...content.filter(Boolean));
  }

  heading(text) {
    return html("h2", {}, `${text}, `, ...timeline.when(this.map.day));
  }

  // list is a table of links, or of the first of them.
  list(title, links, most, detailOf) {
    if (links.length === 0) return [];
    const rowOf = (link) => {
      const {text, verdict, style} = link.state, from = text === link.usual.text ? "" : `${link.usual.text} → `;
      return html("tr", {},
        html("td", {}, this.linkTo(link, link.name), detailOf && html("small", {}, detailOf(link))),
        html("td", {class: "figure"}, from, html("b", {}, text)),
        html("td", {class: "figure"}, toned(verdict, style)));
    };
    const more = links.length > most && html("p", {class: "remark"}, `and ${grouped(links.length - most)} more`);
    return [html("h3", {}, title), html("table", {}, html("tbody", {}, ...links.slice(0, most).map(rowOf))), more];
  }

  linkTo(link, text) {
    return html("a", {href: elementHref(link.key ?? link.name)}, text);
  }

  restoreButton() {
    const button = html("button", {type: "button", class: "restore"}, "Restore");
    button.addEventListener("click", () => {
      address.set({fail: ""});
      this.map.failureMenu?.focus();
    });
    return button;
  }

  aboutPicked() {
    const {picked} = this.map;
    return picked?.kind === "link" && html("p", {}, this.linkTo(picked, `More about ${picked.name}`));
  }

  whole() {
    const {map} = this, links = map.worstFirst(), urgent = links.filter((link) => needsAction(link.state.style)).length;
    const hint = "Click a link or a node to fail it. By keyboard: Tab to the map, then the arrows and Enter.";
    const among = counted(links.length, one(".faint", map.drawing) ? "coloured link" : "link");
    return [
      this.heading(map.byWorst ? "Each link in its worst failure" : "With nothing failed"),
      html("p", {class: "verdicts"}, `${grouped(urgent)} of ${among} ${urgent === 1 ? "needs" : "need"} action.`),
      map.data.failures.length > 0 && html("p", {class: "remark hint"}, hint),
      ...this.list(map.byWorst ? "From normal to worst" : "The fullest", links, 10),
    ];
  }

  untold() {
    const {picked, data} = this.map;
    return [
      this.restoreButton(), html("h2", {}, picked.name),
      html("p", {}, picked.kind === "link" ? data.untoldLink : data.untoldNode), this.aboutPicked(),
    ];
  }

  failure() {
    const {map} = this, {failure} = map, most = 30, {omitted} = failure.days[map.day];
    const short = map.worstFirst().filter((link) => needsAction(link.state.style));
    const shifted = (sign) => map.changed.filter((link) => link.shift.startsWith(sign) && !needsAction(link.state.style));
    const shiftOf = (link) => link.shift && `${link.shift}, ${map.endsOf(link).map((node) => node.name).join(" → ")}`;
    const notes = [...failure.notes];
    if (map.day !== timeline.day) notes.push({text: "This is today's traffic, not that of the date chosen.", style: "doubtful"});
    if (omitted) notes.push({text: `The change on ${counted(omitted, "more link")} is not shown.`, style: "doubtful"});
    else if (short.length === 0) notes.push({text: "Every link that is up meets its targets.", style: "good"});
    return [
      this.restoreButton(), this.heading(failure.title),
      html("div", {class: "notes"}, ...notes.map(({text, style}) => html("p", {class: style}, text))),
      ...this.list("Falls short", short, most, shiftOf),
      ...this.list("Takes more traffic, within its targets", shifted("+"), most, shiftOf),
      ...this.list("Takes less", shifted("−"), most, shiftOf),
      this.aboutPicked(),
    ];
  }
}
