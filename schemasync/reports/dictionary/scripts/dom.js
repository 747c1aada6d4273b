// Makes elements. Text only ever becomes text nodes and attribute values, never markup.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

const ICONS = {
  overview: "M2.5 2.5h4.5v4.5h-4.5zM9 2.5h4.5v4.5h-4.5zM2.5 9h4.5v4.5h-4.5zM9 9h4.5v4.5h-4.5z",
  diagram: "M1.5 2.5h5v4h-5zM9.5 9.5h5v4h-5zM6.5 4.5h5.5v5",
  schema: "M3.5 1.8h6l3 3v9.4h-9zM6 8h4M6 11h4",
  relational: "M2 3h12v10h-12zM2 6.5h12M6.5 6.5v6.5",
  class: "M8 1.7l5.5 3.1v6.4l-5.5 3.1-5.5-3.1v-6.4z",
  fieldgroup: "M8 2.3l6 3.2-6 3.2-6-3.2zM2 10l6 3.3 6-3.3",
  datatype: "M6 2.5c-3.5 0 0 5.5-3.5 5.5c3.5 0 0 5.5 3.5 5.5M10 2.5c3.5 0 0 5.5 3.5 5.5c-3.5 0 0 5.5-3.5 5.5",
  union: "M1.5 8a4.2 4.2 0 1 0 8.4 0a4.2 4.2 0 1 0-8.4 0M6.1 8a4.2 4.2 0 1 0 8.4 0a4.2 4.2 0 1 0-8.4 0",
  identity: "M5.3 5a2.7 2.7 0 1 0 5.4 0a2.7 2.7 0 1 0-5.4 0M3 13.8c.5-4.5 9.5-4.5 10 0",
  key: "M2 10.8a3 3 0 1 0 6 0a3 3 0 1 0-6 0M7.2 8.6l6-6M11.3 4.7l2 2",
  link: "M2.5 8h11M9.5 4l4 4-4 4",
  lock: "M3.5 7h9v6.5h-9zM5.5 7v-2a2.5 2.5 0 0 1 5 0v2",
  chevron: "M6 4l4 4-4 4",
  copy: "M6.5 9.5l3-3M7.5 4.5l1-1a2.8 2.8 0 0 1 4 4l-1 1M8.5 11.5l-1 1a2.8 2.8 0 0 1-4-4l1-1",
  close: "M4 4l8 8M12 4l-8 8",
  plus: "M3.5 8h9M8 3.5v9",
  minus: "M3.5 8h9",
};

/** Sets attributes and `on…` listeners, and appends children. What is null, undefined or empty is left out. */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== null && value !== undefined) node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child) node.append(child);
  }
  return node;
}

/** Makes an element from a tag with classes, such as "div.row.open". */
function html(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  return fill(document.createElement(tag), { class: classes.join(" ") || null, ...attributes }, children);
}

function svg(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  return fill(document.createElementNS(SVG_NAMESPACE, tag), { class: classes.join(" ") || null, ...attributes }, children);
}

function setChildren(node, ...children) {
  node.replaceChildren();
  fill(node, {}, children);
}

function byId(id) {
  return document.getElementById(id);
}

function icon(name, classes = "") {
  return svg(`svg.icon${classes}`, { viewBox: "0 0 16 16", "aria-hidden": true }, svg("path", { d: ICONS[name] }));
}

/** Wraps a user's text, so that its writing direction does not disturb what is around it. */
function isolated(text) {
  return text && html("bdi", {}, text);
}

function button(label, onclick) {
  return html("button.button", { type: "button", onclick }, label);
}

function iconButton(name, label, onclick) {
  return html("button.button.square", { type: "button", "aria-label": label, title: label, onclick }, icon(name));
}

function formatted(number) {
  return String(number).replace(/\B(?=(\d{3})+$)/g, ",");
}

function counted(number, noun) {
  if (number === 1) return `1 ${noun}`;
  return `${formatted(number)} ${noun}s`;
}

/** Tells a screen reader what has just happened. */
function announce(text) {
  byId("announcement").textContent = text;
}
