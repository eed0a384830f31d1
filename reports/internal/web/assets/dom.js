// These files are joined into one script. It shows what Go has worked out, and routes traffic as Go does.
// Text reaches the page only as text nodes; the security policy refuses any other way.
"use strict";

document.documentElement.classList.add("scripted");

const one = (selector, within = document) => within.querySelector(selector);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const dataOf = (holder) => JSON.parse(one(":scope > script", holder).textContent);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const needsAction = (style) => /bad|warning|impossible|faulty/.test(style);

// filled gives an element the attributes that have a value, and the children, which may be strings.
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value || value === 0) element.setAttribute(name, value);
  }
  element.append(...children.filter(Boolean));
  return element;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function button(text, attributes, clicked) {
  const made = html("button", {type: "button", ...attributes}, text);
  made.addEventListener("click", clicked);
  return made;
}

// toned is the content of a cell, as the template "cell" writes it.
function toned(text, style, href) {
  if (!style && !href) return text;
  return html(href ? "a" : "span", {href, class: style && `tone ${style}`}, text);
}

// inDrawing is where an event happened, in the units of an SVG drawing.
const inDrawing = (drawing, event) =>
  new DOMPoint(event.clientX, event.clientY).matrixTransform(drawing.getScreenCTM().inverse());

const onScreen = (drawing, x, y) => new DOMPoint(x, y).matrixTransform(drawing.getScreenCTM());

const tooltip = {
  // show puts some lines beside a point of the window, on whichever side has room.
  show({x, y}, lines) {
    const box = one(".tooltip"), gap = 14;
    box.replaceChildren(...lines.filter(Boolean).map((line) => html("div", {}, line)));
    box.hidden = false;
    box.style.left = box.style.top = "0";
    const {width, height} = box.getBoundingClientRect(), room = document.documentElement.clientWidth;
    box.style.left = `${Math.max(x + gap + width < room ? x + gap : x - gap - width, 4)}px`;
    box.style.top = `${y - gap - height > 0 ? y - gap - height : y + gap}px`;
  },
  hide() {
    one(".tooltip").hidden = true;
  },
};
