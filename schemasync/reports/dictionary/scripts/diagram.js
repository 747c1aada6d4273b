// A drawing in a frame that scrolls and zooms, and the sections that show one.

const ZOOM = { least: 0.02, readable: 0.7, most: 2, step: 1.3 };

class Diagram {
  constructor(shown, links, central) {
    this.drawing = drawSchemas(shown, links, Math.max(contentWidth(), Math.sqrt(shown.length) * 200), central);
    this.canvas = html("div.canvas", { tabindex: 0, role: "region", "aria-label": "Diagram" }, this.drawing.element);
    this.canvas.addEventListener("pointerdown", (event) => this.startDrag(event));
    this.canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    this.setScale(Math.min(1, Math.max(ZOOM.readable, contentWidth() / this.drawing.width)));
    // The frame can scroll only once it is on the page.
    queueMicrotask(() => this.centerOn(central ?? busiest(shown)));
  }

  controls() {
    return [
      iconButton("minus", "Zoom out", () => this.zoom(this.scale / ZOOM.step)),
      iconButton("plus", "Zoom in", () => this.zoom(this.scale * ZOOM.step)),
      button("Fit", () => this.fit()),
    ];
  }

  setScale(scale) {
    this.scale = Math.min(Math.max(scale, ZOOM.least), ZOOM.most);
    const size = { width: Math.floor(this.drawing.width * this.scale), height: Math.floor(this.drawing.height * this.scale) };
    fill(this.drawing.element, size, []);
  }

  /** Changes the scale, and keeps what is in the middle of the frame there. */
  zoom(scale) {
    const { canvas } = this;
    const x = (canvas.scrollLeft + canvas.clientWidth / 2) / canvas.scrollWidth;
    const y = (canvas.scrollTop + canvas.clientHeight / 2) / canvas.scrollHeight;
    this.setScale(scale);
    this.scrollAround(x * canvas.scrollWidth, y * canvas.scrollHeight);
  }

  scrollAround(x, y) {
    this.canvas.scrollTo(x - this.canvas.clientWidth / 2, y - this.canvas.clientHeight / 2);
  }

  fit() {
    this.setScale(1);
    this.setScale(Math.min(1, this.canvas.clientWidth / this.drawing.width, this.canvas.clientHeight / this.drawing.height));
  }

  centerOn(schema) {
    const box = this.drawing.boxes.get(schema);
    const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
    this.scrollAround((x + DRAWING_MARGIN) * this.scale, (y + DRAWING_MARGIN) * this.scale);
  }

  /** Brings a schema into view at full size, and lights it and its edges. */
  spotlight(schema) {
    for (const lit of this.canvas.querySelectorAll(".lit")) lit.classList.remove("lit");
    if (!schema) return;
    const box = this.drawing.boxes.get(schema);
    for (const part of [box, ...box.edges]) part.element.classList.add("lit");
    this.setScale(1);
    this.centerOn(schema);
  }

  onWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoom(this.scale * ZOOM.step ** (-event.deltaY / 100));
  }

  /** Lets a mouse drag the drawing. Touch and the arrow keys scroll it as they do any frame. */
  startDrag(event) {
    if (event.pointerType !== "mouse" || event.button !== 0 || event.target.closest("a")) return;
    const isOnScrollbar = event.target === this.canvas && (event.offsetX > this.canvas.clientWidth || event.offsetY > this.canvas.clientHeight);
    if (isOnScrollbar) return;
    const drag = (move) => this.canvas.scrollBy(-move.movementX, -move.movementY);
    this.canvas.setPointerCapture(event.pointerId);
    this.canvas.addEventListener("pointermove", drag);
    this.canvas.addEventListener("lostpointercapture", () => this.canvas.removeEventListener("pointermove", drag), { once: true });
  }
}

/** Returns the width inside a frame that fills the page. */
function contentWidth() {
  const content = byId("content");
  return content.clientWidth - 2 * parseFloat(getComputedStyle(content).paddingLeft) - 2;
}

function busiest(shown) {
  return shown.reduce((best, schema) => (schema.relationships.length > best.relationships.length ? schema : best));
}

function schemasAtEnds(links) {
  return links.flatMap((link) => [link.source.schema, link.target.schema]);
}

function diagramLegend() {
  return html(
    "p.key-legend",
    {},
    html("span.tone-key", {}, icon("key"), "Primary identity or key"),
    html("span.tone-identity", {}, icon("identity"), "Identity"),
    html("span.tone-link", {}, icon("link"), "Refers to a schema"),
    html("span", {}, "M:1 means that many records refer to one"),
  );
}

function relationshipTable(links) {
  const columns = [
    { heading: "From", cell: (link) => relationshipEnd(link.source) },
    { heading: "To", cell: (link) => relationshipEnd(link.target) },
    { heading: "Cardinality", cell: (link) => [isolated(link.cardinality), link.title && html("div.quiet", {}, isolated(link.title))] },
  ];
  return table(columns, links);
}

/** Draws a schema among those that it refers to and those that refer to it. */
function neighbourhoodSection(schema) {
  const links = schema.relationships;
  if (!links.length) return null;
  const diagram = new Diagram([...new Set(schemasAtEnds(links))], links, schema);
  const head = sectionHead("Relationships", links.length, diagram.controls());
  return html("section", {}, head, diagram.canvas, diagramLegend(), relationshipTable(links));
}

function diagramPage() {
  const head = pageHead([icon("diagram"), "Diagram"], "Schemas and their relationships");
  if (!schemas.length) return [head, noSchemas()];
  const shown = [...new Set([...schemas, ...schemasAtEnds(relationships)])];
  const diagram = new Diagram(shown, relationships);
  diagram.canvas.classList.add("tall");
  const picker = html(
    "select.input",
    { "aria-label": "Go to a schema", onchange: () => diagram.spotlight(shown[picker.selectedIndex - 1]) },
    html("option", {}, "Go to a schema…"),
    shown.map((schema) => html("option", {}, schema.title)),
  );
  const list = relationships.length
    ? relationshipTable(relationships)
    : emptyState("No relationships", "No field of these schemas refers to a schema.");
  return [
    head,
    html("section", {}, sectionHead("Schemas", shown.length, picker, diagram.controls()), diagram.canvas, diagramLegend()),
    html("section", {}, sectionHead("Relationships", relationships.length), list),
  ];
}
