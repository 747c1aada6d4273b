// Everything about one field.

const COPIED_MILLISECONDS = 2000;

function fieldDetails(field, onClose) {
  const { resource } = field;
  const dataType = resources[field.dataType];
  const incoming = resource.relationships.filter(({ target }) => target.schema === resource && target.paths.includes(field.path));
  const sources = field.sources.filter((source) => source !== resource);
  const sourceLink = (source) => resourceLink(source, field.type ? field.path : undefined);
  const marks = html("p.marks", {}, fieldMarks(field));
  return [
    html("div.details-head", {}, html("h3", {}, isolated(field.title || field.name)), copyButton(field), iconButton("close", "Close", onClose)),
    html("code.path", {}, field.path),
    marks.hasChildNodes() && marks,
    field.description ? html("p.prose", { dir: "auto" }, field.description) : html("p.quiet", {}, "No description."),
    factList([
      ["Type", field.type ? html("code", {}, field.type) : "Not known: its definition is missing"],
      ["Data type", dataType && resourceLink(dataType)],
      [resource.kind === "union" ? "From" : "Defined in", chips(sources, sourceLink)],
      ...(field.attributes ?? []).map(([name, value]) => [isolated(name), html("code", {}, value)]),
      ["Note", isolated(field.note)],
      ["Inherited labels", chips(field.inheritedLabels, labelMark)],
      ["Set by schema", field.setBySchema?.join(", ")],
    ]),
    detailsPart("Allowed values", valueList(field.allowed)),
    detailsPart("Suggested values", valueList(field.suggested)),
    detailsPart("Refers to", endList(field.relationships, "target")),
    detailsPart("Referred to by", endList(incoming, "source")),
  ];
}

function detailsPart(heading, content) {
  return content && [html("h4.caption", {}, heading), content];
}

function valueList(choices = []) {
  return factList(choices.map(([value, label]) => [html("code", {}, value), html("bdi.quiet", {}, label)]), ".values");
}

/** Lists one end, "source" or "target", of each relationship. */
function endList(links, side) {
  return factList(links.map((link) => [isolated(link.cardinality), relationshipEnd(link[side])]), ".ends");
}

function relationshipEnd({ schema, paths }) {
  return [resourceLink(schema), paths.map((path) => html("div.summary", {}, fieldLink(schema, path)))];
}

function copyButton(field) {
  const label = html("span", {}, "Copy link");
  return button([icon("copy"), label], async () => {
    const copied = await copyLink(linkTo(field.resource, field.path));
    label.textContent = copied ? "Copied" : "Use the address bar";
    announce(copied ? "The link is copied." : "The browser does not allow copying. The address bar holds the link.");
    setTimeout(() => setChildren(label, "Copy link"), COPIED_MILLISECONDS);
  });
}
