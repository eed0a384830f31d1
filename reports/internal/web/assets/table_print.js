
// These are in pixels, and go with print.css. The width is that of Letter, which is the narrower beside A4.
const printed = {width: 940, font: "11.5px", padding: 10, sign: 24, narrowestProse: 130, mostLines: 2.5};

// columnsThatFit picks those of a table that one sheet has room for: its names, what follows the date, what it is
// filtered or sorted by and what adds up, and then the rest from the left, the nearly empty ones last.
function columnsThatFit(table, rows) {
  const ruler = html("canvas").getContext("2d"), day = timeline.day;
  ruler.font = `600 ${printed.font} ${getComputedStyle(document.body).fontFamily}`;
  const widest = (texts) => texts.reduce((most, text) => Math.max(most, ruler.measureText(text).width), 0);
  const widthOf = (column, i = table.columns.indexOf(column)) => {
    const cells = [...new Set(rows.map((row) => column.cellsOn(day)[row]))];
    const whole = widest(cells.map((cell) => column.texts[cell]));
    const body = table.classes[i].includes("prose") ? Math.max(printed.narrowestProse, whole / printed.mostLines) : whole;
    const head = widest([...column.title.split(" "), day > 0 && column.futureTitle ? timeline.days[day] : ""]);
    return Math.max(body + (cells.some((cell) => column.styles[cell]) ? printed.sign : 0), head) + printed.padding;
  };
  const leads = (column, i) => i === 0 || column.futureTitle || column.values || table.get(column.key) || table.direction(column);
  const isFilled = (column) => 3 * rows.filter((row) => column.text(row, day)).length >= rows.length;
  let room = printed.width;
  return [...new Set([...table.columns.filter(leads), ...table.columns.filter(isFilled), ...table.columns])].filter((column) => {
    const width = widthOf(column), fits = width <= room;
    if (fits) room -= width;
    return fits;
  });
}
