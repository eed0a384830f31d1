
const timeline = {
  days: [], // as "2027-03-01"; the first is today

  // day is the index of the address's date, or of the last day before it.
  get day() {
    const wanted = address.get("date");
    return Math.max(this.days.findLastIndex((day) => day <= wanted), 0);
  },

  set day(index) {
    address.set({date: index > 0 ? this.days[index] : ""});
  },

  // dated carries the date along a link to another page.
  dated(href) {
    return href.split("?")[0] + (this.day > 0 ? `?date=${this.days[this.day]}` : "");
  },

  // when is the words for a day, as nodes.
  when(day) {
    return day > 0 ? ["on ", html("time", {}, this.days[day])] : ["today"];
  },
};

class Slider {
  constructor(holder) {
    this.input = one("input", holder);
    this.output = one("output", holder);
    this.input.addEventListener("input", () => (timeline.day = this.input.valueAsNumber));
  }

  update() {
    const day = timeline.day, text = timeline.days[day] + (day > 0 ? "" : " (today)");
    this.input.value = day;
    this.input.setAttribute("aria-valuetext", text);
    this.output.textContent = text;
  }
}

// An Outlook is a stack of verdicts for each day.
class Outlook {
  constructor(holder) {
    this.stacks = all(".stacks g", holder);
    this.link = one(".reading a", holder);
    this.stacks.forEach((stack, day) => {
      stack.addEventListener("click", () => (timeline.day = day));
      stack.addEventListener("pointermove", (event) => tooltip.show(event, [timeline.days[day], stack.dataset.words]));
      stack.addEventListener("pointerleave", tooltip.hide);
    });
  }

  update() {
    const day = timeline.day;
    this.stacks.forEach((stack, i) => stack.classList.toggle("chosen", i === day));
    this.link.textContent = `${day > 0 ? `On ${timeline.days[day]}` : "Today"}: ${this.stacks[day].dataset.words}`;
    this.link.setAttribute("href", timeline.dated(this.link.getAttribute("href")));
  }
}
