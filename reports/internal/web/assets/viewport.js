
// A Viewport zooms and pans a drawing, and calls moved after each change.
class Viewport {
  constructor(drawing, points, moved) {
    Object.assign(this, {drawing, moved, zoom: 1, dragged: false});
    const extent = (axis) => points.reduce(([least, most], p) => [Math.min(least, p[axis]), Math.max(most, p[axis])],
      [Infinity, -Infinity]);
    [[this.left, this.right], [this.top, this.bottom]] = [extent(0), extent(1)];
    this.centre = this.middle;
    this.pointers = new Map();
    new ResizeObserver(() => this.apply()).observe(drawing);
    drawing.addEventListener("wheel", (event) => this.wheel(event), {passive: false});
    drawing.addEventListener("pointerdown", (event) => {
      this.dragged = false;
      this.pointers.set(event.pointerId, event);
    });
    drawing.addEventListener("pointermove", (event) => this.drag(event));
    for (const type of ["pointerup", "pointercancel", "pointerleave"]) {
      drawing.addEventListener(type, (event) => this.pointers.delete(event.pointerId));
    }
  }

  get middle() {
    return {x: (this.left + this.right) / 2, y: (this.top + this.bottom) / 2};
  }

  // zoomBy keeps a point of the drawing where it is on the screen.
  zoomBy(factor, about = this.centre) {
    const mostZoom = 200, zoom = clamp(this.zoom * factor, 1, mostZoom), keep = this.zoom / zoom;
    this.centre = {x: about.x + keep * (this.centre.x - about.x), y: about.y + keep * (this.centre.y - about.y)};
    this.zoom = zoom;
    this.apply();
  }

  // A plain wheel scrolls the page. A pinch on a touchpad comes as one with Ctrl.
  wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoomBy(Math.exp(-clamp(event.deltaY, -40, 40) / 100), inDrawing(this.drawing, event));
  }

  drag(event) {
    const last = this.pointers.get(event.pointerId), slack = 5;
    if (!last || this.zoom === 1) return;
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    this.dragged ||= apart(event, last) > slack;
    if (!this.dragged) return;
    this.pointers.set(event.pointerId, event);
    const other = [...this.pointers.values()].find((p) => p !== event);
    if (other) {
      this.zoomBy(apart(event, other) / apart(last, other) || 1, inDrawing(this.drawing, other));
      return;
    }
    this.centre.x -= this.pixel * (event.clientX - last.clientX);
    this.centre.y -= this.pixel * (event.clientY - last.clientY);
    this.apply();
  }

  // reveal pans to a point that is out of sight.
  reveal(at) {
    if (this.inSight(this.toPixels(at))) return;
    this.centre = {x: at[0], y: at[1]};
    this.apply();
  }

  toPixels([x, y]) {
    return [(x - this.centre.x) / this.pixel + this.width / 2, (y - this.centre.y) / this.pixel + this.height / 2];
  }

  inSight([x, y]) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  apply() {
    const {width, height} = this.drawing.getBoundingClientRect();
    if (width === 0) return;
    const margin = clamp(width / 12, 32, 56);
    const whole = Math.max((this.right - this.left) / (width - 2 * margin), (this.bottom - this.top) / (height - 2 * margin));
    const pixel = (whole || 1) / this.zoom;
    if (pixel !== this.pixel) this.drawing.style.setProperty("--pixel", pixel);
    Object.assign(this, {width, height, pixel});
    const {x, y} = this.zoom === 1 ? this.middle : this.centre;
    this.centre = {x: clamp(x, this.left, this.right), y: clamp(y, this.top, this.bottom)};
    const corner = [this.centre.x - pixel * width / 2, this.centre.y - pixel * height / 2];
    this.drawing.setAttribute("viewBox", [...corner, pixel * width, pixel * height].join(" "));
    this.drawing.classList.toggle("zoomed", this.zoom > 1);
    this.moved();
  }
}

// A Room hands out places for labels, so that none covers another. Places are in pixels.
class Room {
  constructor(viewport) {
    this.viewport = viewport;
    this.taken = [];
  }

  take([x, y], width, height) {
    const box = {left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2};
    const covers = (b) => box.left < b.right && box.right > b.left && box.top < b.bottom && box.bottom > b.top;
    const fits = this.viewport.inSight([box.left, box.top]) && this.viewport.inSight([box.right, box.bottom]);
    if (!fits || this.taken.some(covers)) return false;
    this.taken.push(box);
    return true;
  }
}
