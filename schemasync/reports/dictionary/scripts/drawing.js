// Draws schemas and their relationships as SVG: a box of key fields for each schema, and an edge for each relationship.

const HEAD_HEIGHT = 46;
const ROW_HEIGHT = 24;
const BOX_PADDING = 12;
const TEXT_INDENT = 32;
const BOX_WIDTHS = { least: 200, most: 330 };
const NOTE_WIDTH = 90;
const SPARE_ROWS = 6; // How many key fields a box shows at which no edge ends.
const DRAWING_MARGIN = 24;

const ruler = document.createElement("canvas").getContext("2d");
const rootStyle = getComputedStyle(document.documentElement);
const fonts = {
  title: () => `600 13px ${rootStyle.getPropertyValue("--sans")}`,
  path: () => `11.5px ${rootStyle.getPropertyValue("--mono")}`,
  note: () => `11px ${rootStyle.getPropertyValue("--sans")}`,
};

/** Returns the SVG element, its size, and each schema's box. */
function drawSchemas(shown, links, rowWidth, central) {
  const boxes = new Map(shown.map((schema) => [schema, { schema, rows: rowsOf(schema, links) }]));
  const edges = links.map((link) => edgeOf(link, boxes));
  for (const box of boxes.values()) measure(box);
  const size = layOut([...boxes.values()], edges, rowWidth - 2 * DRAWING_MARGIN, boxes.get(central));
  const [width, height] = [size.width + 2 * DRAWING_MARGIN, size.height + 2 * DRAWING_MARGIN];
  const element = svg(
    "svg",
    { viewBox: `${-DRAWING_MARGIN} ${-DRAWING_MARGIN} ${width} ${height}`, role: "group", "aria-label": "Schemas and their relationships" },
    edges.map(drawEdge),
    [...boxes.values()].map(drawBox),
  );
  boxes.get(central)?.element.classList.add("central");
  return { element, width, height, boxes };
}

function rowsOf(schema, links) {
  const ends = schema.relationships.filter((link) => links.includes(link)).flatMap((link) => [link.source, link.target]);
  const linked = new Set(ends.filter((end) => end.schema === schema).flatMap((end) => end.paths));
  const spare = new Set(schema.keyFields.filter((key) => !linked.has(key.path)).slice(0, SPARE_ROWS));
  return schema.keyFields.filter((key) => linked.has(key.path) || spare.has(key)).map((key) => ({ ...key }));
}

function edgeOf(link, boxes) {
  const [from, to] = [boxes.get(link.source.schema), boxes.get(link.target.schema)];
  let start = from.rows.find((row) => row.path === link.source.paths[0]);
  const finish = to.rows.find((row) => row.path === link.target.paths[0]);
  // A row has room for one cardinality, so a field with a second relationship is listed twice.
  if (start && (start.hasEdge || start === finish)) {
    start = { ...start };
    from.rows.push(start);
  }
  if (start) start.hasEdge = true;
  return { link, source: endAt(from, start), target: endAt(to, finish) };
}

/** Returns an edge's end at a row, or at the box's head if its field is not known. */
function endAt(box, row) {
  return { box, offset: row ? rowMiddle(box.rows.indexOf(row)) : HEAD_HEIGHT / 2 };
}

function rowMiddle(number) {
  return HEAD_HEIGHT + 4 + (number + 0.5) * ROW_HEIGHT;
}

function textWidth(text, font) {
  ruler.font = fonts[font]();
  return ruler.measureText(text).width;
}

/** Shortens text to a width. A path loses its start, and any other text its end. */
function fitted(text, font, width) {
  if (textWidth(text, font) <= width) return text;
  const letters = [...text];
  const cut = (count) => (font === "path" ? `…${letters.slice(-count).join("")}` : `${letters.slice(0, count).join("")}…`);
  let [fits, tooMany] = [1, letters.length];
  while (tooMany - fits > 1) {
    const count = Math.floor((fits + tooMany) / 2);
    if (textWidth(cut(count), font) <= width) fits = count;
    else tooMany = count;
  }
  return cut(fits);
}

function measure(box) {
  const widths = [textWidth(box.schema.title, "title")];
  for (const row of box.rows) {
    row.note = fitted(row.identity?.namespace || row.keys?.find((key) => key !== "primary key") || row.type || "", "note", NOTE_WIDTH);
    row.noteWidth = textWidth(row.note, "note") + BOX_PADDING;
    widths.push(textWidth(row.path, "path") + row.noteWidth);
  }
  const wanted = Math.ceil(Math.max(...widths)) + TEXT_INDENT + BOX_PADDING + 1;
  box.width = Math.min(Math.max(wanted, BOX_WIDTHS.least), BOX_WIDTHS.most);
  box.hiddenCount = box.schema.keyFields.length - new Set(box.rows.map((row) => row.path)).size;
  const lines = box.rows.length + Math.sign(box.hiddenCount);
  box.height = lines ? HEAD_HEIGHT + lines * ROW_HEIGHT + 8 : HEAD_HEIGHT;
}

function symbol(name, tone, middle) {
  return svg(`path.symbol.tone-${tone}`, { d: ICONS[name], transform: `translate(${BOX_PADDING} ${middle - 7}) scale(0.875)` });
}

function svgLink(schema, path, ...children) {
  const tooltip = svg("title", {}, path ?? schema.title);
  if (!schema.hasPage) return svg("g", {}, tooltip, children);
  return svg("a", { href: linkTo(schema, path), tabindex: path === undefined ? null : -1 }, tooltip, children);
}

function boxCaption(schema) {
  if (!schema.hasPage) return "Not in this dictionary";
  const base = resources[schema.base];
  return base && !base.unknown ? base.title : KINDS[schema.kind].noun;
}

function drawBox(box) {
  const { schema, width, height } = box;
  const room = width - TEXT_INDENT - BOX_PADDING;
  const headShape = `M1 8q0-7 7-7H${width - 8}q7 0 7 7V${HEAD_HEIGHT}H1z`;
  const light = (isLit) => () => box.edges.forEach((edge) => edge.element.classList.toggle("lit", isLit));
  box.element = svg(
    `g.box.tone-${schema.kind}`,
    { transform: `translate(${box.x} ${box.y})`, onpointerenter: light(true), onpointerleave: light(false) },
    svg("rect.outline", { width, height, rx: 8 }),
    height > HEAD_HEIGHT ? svg("path.head", { d: headShape }) : svg("rect.head", { x: 1, y: 1, width: width - 2, height: height - 2, rx: 7 }),
    svgLink(
      schema,
      undefined,
      symbol(schema.kind, schema.kind, 16),
      svg("text.box-title", { x: TEXT_INDENT, y: 20 }, fitted(schema.title, "title", room)),
      svg("text.box-note", { x: TEXT_INDENT, y: 36 }, fitted(boxCaption(schema), "note", room)),
    ),
    box.rows.map((row, number) => drawRow(box, row, rowMiddle(number))),
    box.hiddenCount > 0 && svg("text.box-note", { x: TEXT_INDENT, y: rowMiddle(box.rows.length) + 4 }, `and ${box.hiddenCount} more`),
  );
  box.element.classList.toggle("outside", !schema.hasPage);
  return box.element;
}

function rowSymbol(row, middle) {
  if (row.primary) return symbol("key", "key", middle);
  if (row.foreign) return symbol("link", "link", middle);
  return row.identity && symbol("identity", "identity", middle);
}

function drawRow(box, row, middle) {
  const room = box.width - TEXT_INDENT - BOX_PADDING - row.noteWidth;
  return svgLink(
    box.schema,
    row.path,
    rowSymbol(row, middle),
    svg("text.box-path", { x: TEXT_INDENT, y: middle + 4 }, fitted(row.path, "path", room)),
    svg("text.box-note", { x: box.width - BOX_PADDING, y: middle + 4, "text-anchor": "end" }, row.note),
  );
}

/** Draws a line with a crow's foot where there may be many records, and a bar where there is one. */
function drawEdge(edge) {
  const { source, target, cardinality } = edge.link;
  const [[startX, startY], [trackX], , [endX, endY]] = edge.points;
  const [outward, inward] = [Math.sign(trackX - startX), Math.sign(trackX - endX)];
  const bar = (x, y) => `M${x} ${y - 5}v10`;
  const foot = `M${startX} ${startY - 5}l${10 * outward} 5l${-10 * outward} 5`;
  const ends = (cardinality.startsWith("M") ? foot : bar(startX + 8 * outward, startY)) + bar(endX + 8 * inward, endY);
  edge.element = svg(
    "g.edge",
    {},
    svg("title", {}, `${source.schema.title} to ${target.schema.title}, ${cardinality}`),
    svg("path.line", { d: roundedLine(edge.points) }),
    svg("path", { d: ends }),
    svg("text", { x: startX + 27 * outward, y: startY - 5, "text-anchor": "middle" }, fitted(cardinality, "note", 30)),
  );
  return edge.element;
}

function roundedLine([[startX, startY], [trackX], , [endX, endY]]) {
  const radius = Math.min(6, Math.abs(endY - startY) / 2);
  const down = radius * Math.sign(endY - startY);
  const before = trackX - radius * Math.sign(trackX - startX);
  const after = trackX + radius * Math.sign(endX - trackX);
  return `M${startX} ${startY}H${before}Q${trackX} ${startY} ${trackX} ${startY + down}V${endY - down}Q${trackX} ${endY} ${after} ${endY}H${endX}`;
}
