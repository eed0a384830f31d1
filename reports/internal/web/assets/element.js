
// An ElementRow is what the Summary says of one element. Its page quotes that, so that the two cannot differ.
class ElementRow {
  static find(records, name) {
    const row = records.rows.find((row) => elementPrefix + records.keyOf(row) === name);
    return row === undefined ? null : Object.assign(new ElementRow(), {records, row});
  }

  // verdictCards are those of the chosen day and of today, side by side.
  verdictCards() {
    const day = timeline.day;
    if (day === 0) return [];
    return [this.verdictCard(day, `On ${timeline.days[day]}, with no upgrade`), this.verdictCard(0, `Today, ${timeline.days[0]}`)];
  }

  verdictCard(day, title) {
    const {records, row} = this, verdicts = records.column("verdict");
    const figures = records.columns.filter((c) => c.futureTitle && c !== verdicts && c.text(row, day));
    return html("div", {class: `card ${verdicts.styles[verdicts.cellsOn(day)[row]] ?? ""}`},
      html("h2", {}, title), html("p", {}, verdicts.content(row, day)),
      ...figures.map((c) => html("div", {}, `${c.futureTitle}: `, html("strong", {}, c.text(row, day)))));
  }

  // facts is the row turned on its side, and then its verdict on each day that changes it.
  facts() {
    const {records, row} = this, verdicts = records.column("verdict");
    const facts = records.columns.slice(1).filter((c) => c.text(row, 0)).map((c) => [c.title, c.content(row, 0)]);
    for (let day = 1; day < verdicts.days.length; day++) {
      if (verdicts.text(row, day) !== verdicts.text(row, day - 1)) {
        facts.push([`with no upgrade, by ${timeline.days[day]}`, verdicts.content(row, day)]);
      }
    }
    const rows = facts.map(([title, content]) => html("tr", {}, html("td", {}, title), html("td", {class: "prose"}, content)));
    return html("div", {class: "card scroller"}, html("table", {}, ...rows));
  }
}
