
// There is one date for the whole file. It is among the open page's choices, and every link carries it on.
const timeline = {
  days: [], // as "2027-03-01"; the first is today

  // day is the index of the address's date, or of the last day before it.
  get day() {
    const wanted = address.choices.get("date"), isDate = new Date(wanted).toJSON()?.slice(0, 10) === wanted;
    return isDate ? Math.max(this.days.findLastIndex((day) => day <= wanted), 0) : 0;
  },

  set day(index) {
    address.choices.set({date: index > 0 ? this.days[index] : ""});
  },

  // problem says so if the address names a date that is not shown.
  get problem() {
    const wanted = address.choices.get("date"), shown = this.day > 0 ? this.days[this.day] : "today";
    return wanted && wanted !== this.days[this.day] && `This file has no figures for the date ${quoted(wanted)}. It shows ${shown}.`;
  },

  dated(href) {
    const [page, query] = partsOfHref(href);
    if (this.day > 0) query.set("date", this.days[this.day]);
    else query.delete("date");
    return hrefOf(page, query);
  },

  // when is the words for the chosen day, as nodes.
  when() {
    return this.day > 0 ? ["on ", html("time", {}, this.days[this.day])] : ["today"];
  },
};

class Slider {
  constructor(holder) {
    this.input = one("input", holder);
    this.output = one("output", holder);
    this.input.addEventListener("input", () => (timeline.day = this.input.valueAsNumber));
    one("button", holder).addEventListener("click", () => (timeline.day = 0));
  }

  update() {
    const day = timeline.day, text = timeline.days[day] + (day > 0 ? "" : " (today)");
    this.input.value = day;
    this.input.setAttribute("aria-valuetext", text);
    this.output.textContent = text;
    document.body.classList.toggle("later", day > 0);
  }
}

// A Headline has a count for each day, or else says that it is of today.
class Headline {
  constructor(holder) {
    Object.assign(this, {holder, counts: JSON.parse(holder.dataset.counts ?? "null")});
  }

  update() {
    const {holder, counts} = this, day = timeline.day;
    one(".when", holder).replaceChildren(...counts ? timeline.when() : day > 0 ? [`as of today, ${timeline.days[0]}`] : []);
    if (!counts) return;
    one("b", holder).textContent = grouped(counts[day]);
    holder.classList.toggle("none", counts[day] === 0);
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
  }
}
