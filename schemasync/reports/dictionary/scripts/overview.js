// The first page: figures, and a table for each kind of resource.

function overviewPage() {
  const origin = data.origin === "sandbox" ? "as the sandbox has them" : "as the project's files define them";
  return [
    pageHead([icon("overview"), "Overview"], data.name, null, `Schemas and their fields, ${origin}.`),
    notices(data.notes),
    described.length > 0 && figures(),
    schemas.length ? overviewSection("Schemas", schemas, schemaColumns()) : noSchemas(),
    overviewSection(KINDS.union.plural, ofKind("union"), partColumns("Members")),
    ["class", "fieldgroup", "datatype"].map((kind) => overviewSection(KINDS[kind].plural, ofKind(kind), partColumns("Schemas"))),
  ];
}

function noSchemas() {
  return emptyState("No schemas yet", "Define one, and export the dictionary again.");
}

function figures() {
  const counts = [
    ["Schemas", schemas.length],
    ["Fields", schemas.reduce((sum, schema) => sum + schema.fieldCount, 0)],
    ["Relationships", relationships.length],
    ...["class", "fieldgroup", "datatype"].map((kind) => [KINDS[kind].plural, ofKind(kind).length]),
  ];
  return html("dl.figures", {}, counts.map(([name, count]) => html("div", {}, html("dt", {}, name), html("dd", {}, formatted(count)))));
}

function overviewSection(title, items, columns) {
  return items.length > 0 && html("section.deferred", {}, sectionHead(title, items.length), table(columns, items));
}

function titleCell(resource) {
  const { description, title } = resource;
  const summary = description && description !== title && html("p.summary.clamped", {}, isolated(description));
  return [html("div.marks", {}, resourceLink(resource), resourceMarks(resource)), summary];
}

function fieldCountCell(resource) {
  return resource.unknown ? html("span.quiet", {}, "not known") : formatted(resource.fieldCount);
}

function schemaColumns() {
  const baseCell = (schema) => ("base" in schema ? isolated(resources[schema.base].title) : "Relational");
  const keyCell = (schema) => schema.keyFields.filter((key) => key.primary).map((key) => html("div", {}, fieldLink(schema, key.path)));
  return [
    { heading: "Title", cell: titleCell },
    { heading: "Class", cell: baseCell, classes: "wide-only quiet" },
    { heading: "Primary identity or key", cell: keyCell, classes: "wide-only" },
    { heading: "Fields", cell: fieldCountCell, classes: "number" },
  ];
}

function partColumns(schemasHeading) {
  return [
    { heading: "Title", cell: titleCell },
    { heading: schemasHeading, cell: (part) => formatted(part.schemas?.length ?? 0), classes: "number" },
    { heading: "Fields", cell: fieldCountCell, classes: "number" },
  ];
}
