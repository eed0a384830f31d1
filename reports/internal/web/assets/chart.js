
// A Chart tells the values at the point nearest to the pointer. The arrow keys move along a series, and between them.
class Chart {
  constructor(holder) {
    const data = dataOf(holder);
    this.apart = data.apart;
    this.series = (data.series ?? []).filter((s) => s.left.length > 0);
    if (this.series.length === 0) return;
    this.drawing = one("svg", holder);
    this.cursor = svg("circle", {class: "cursor", r: 6});
    this.chosen = {series: 0, point: 0};
    this.drawing.tabIndex = 0;
    this.drawing.setAttribute("aria-description", "The arrow keys read out its values.");
    const listen = (type, listener) => this.drawing.addEventListener(type, listener);
    const point = (event) => this.choose(this.nearest(inDrawing(this.drawing, event)));
    listen("pointermove", point);
    listen("pointerdown", point);
    listen("pointerleave", (event) => event.pointerType === "mouse" && this.leave());
    listen("blur", () => this.leave());
    listen("keydown", (event) => this.press(event));
  }

  update() {}

  // Along lines and bars, the reader points at an X; so distance across counts for more than distance up.
  nearest({x, y}, among = [...this.series.keys()]) {
    const across = this.apart ? 1 : 4;
    let best, least = Infinity;
    for (const series of among) {
      this.series[series].left.forEach((left, point) => {
        const distance = Math.hypot(across * (left - x), this.series[series].top[point] - y);
        if (distance < least) [best, least] = [{series, point}, distance];
      });
    }
    return best;
  }

  press(event) {
    const {series, point} = this.chosen, {left, top} = this.series[series];
    const along = {ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity}[event.key];
    const between = {ArrowDown: -1, ArrowUp: 1}[event.key];
    if (event.key === "Escape") this.leave();
    if (!along && !between) return;
    event.preventDefault();
    if (!this.cursor.isConnected && Math.abs(along ?? between) === 1) {
      this.choose(this.chosen);
    } else if (along) {
      this.choose({series, point: clamp(point + along, 0, left.length - 1)});
    } else {
      const next = (series + between + this.series.length) % this.series.length;
      this.choose(this.nearest({x: left[point], y: top[point]}, [next]));
    }
  }

  choose({series, point}) {
    this.chosen = {series, point};
    const own = this.series[series], x = own.left[point], y = own.top[point];
    const lines = (this.apart ? [own] : this.series).map((s) => {
      const at = s === own ? point : s.x.indexOf(own.x[point]);
      return at >= 0 && `${s.name}: ${s.values[at]}`;
    });
    this.drawing.append(filled(this.cursor, {cx: x, cy: y}, []));
    tooltip.show(onScreen(this.drawing, x, y), [own.x[point], ...lines]);
  }

  leave() {
    this.cursor.remove();
    tooltip.hide();
  }
}
