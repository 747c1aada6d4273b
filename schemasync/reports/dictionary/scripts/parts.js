// The building blocks of pages: headings, links, lists and tables.

const CHIP_LIMIT = 12;
const NOTICE_LIMIT = 5;
const ROW_LIMIT = 25;

function kindIcon(kind) {
  return kind in KINDS && icon(kind, `.kind-icon.tone-${kind}`);
}

/** Links to a resource, or to a field in it. A resource without a page is only named. */
function resourceLink(resource, path) {
  const content = [kindIcon(resource.kind), isolated(resource.title)];
  if (!resource.hasPage) return html("span.resource-link", {}, content);
  return html("a.resource-link", { href: linkTo(resource, path) }, content);
}

function overviewLink() {
  return html("a", { href: OVERVIEW_LINK }, "overview");
}

function fieldLink(resource, path) {
  const code = html("code", {}, path);
  return resource.hasPage ? html("a", { href: linkTo(resource, path) }, code) : code;
}

/** Draws the first items into `list`, and returns a button that draws the rest, if there are any. */
function drawFirst(list, items, limit, draw) {
  fill(list, {}, items.slice(0, limit).map(draw));
  if (items.length <= limit) return null;
  const more = button(`Show all ${formatted(items.length)}`, () => {
    const rest = items.slice(limit).map(draw);
    more.remove();
    fill(list, {}, rest);
    (rest[0].querySelector("a") ?? rest[0]).focus();
  });
  return more;
}

function chips(items, draw = (resource) => resourceLink(resource)) {
  if (!items?.length) return null;
  const list = html("div.chips");
  return fill(list, {}, [drawFirst(list, items, CHIP_LIMIT, draw)]);
}

/** Makes a table. A column is {heading, cell, classes}, and `cell` draws an item. */
function table(columns, items) {
  const headings = columns.map(({ heading, classes }) => html("th", { class: classes, scope: "col" }, heading));
  const row = (item) => html("tr", {}, columns.map(({ cell, classes }) => html("td", { class: classes }, cell(item))));
  const body = html("tbody");
  const more = drawFirst(body, items, ROW_LIMIT, row);
  return html("div.table", {}, html("table", {}, html("thead", {}, html("tr", {}, headings)), body), more);
}

/** Makes a list from pairs of a name and a value, without those that have no value. */
function factList(pairs, classes = "") {
  const present = pairs.filter(([, value]) => value && value.length !== 0);
  if (!present.length) return null;
  return html(`dl.facts${classes}`, {}, present.map(([name, value]) => [html("dt", {}, name), html("dd", {}, value)]));
}

function pageHead(caption, title, marks, description) {
  return html(
    "header.page-head",
    {},
    html("p.caption", {}, caption),
    html("div.page-title", {}, html("h1", { tabindex: -1 }, isolated(title)), marks),
    description && description !== title && html("p.prose", { dir: "auto" }, description),
  );
}

function sectionHead(title, count, ...controls) {
  const heading = html("h2", {}, title, " ", count > 0 && html("span.count", {}, formatted(count)));
  return html("div.section-head", {}, heading, controls);
}

function emptyState(title, ...advice) {
  return html("p.empty", {}, html("strong", {}, title), " ", advice);
}

/** Shows sentences of ours in one box, with the commands in them as code. */
function notices(sentences = []) {
  const withCode = (piece, number) => (number % 2 ? html("code", {}, piece) : piece);
  const paragraph = (sentence) => html("p", {}, sentence.split(/`(schemasync [a-z -]+)`/).map(withCode));
  if (!sentences.length) return null;
  const box = html("div.notice");
  return fill(box, {}, [drawFirst(box, sentences, NOTICE_LIMIT, paragraph)]);
}

function capitalized(text) {
  return text && text[0].toUpperCase() + text.slice(1);
}
