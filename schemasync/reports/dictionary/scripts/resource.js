// The page of a schema, a Profile union, a class, a field group or a data type.

const UNION_DESCRIPTION = "What the schemas of this class that are enabled for Profile add up to.";

function resourcePage(resource, explorer) {
  const caption = [kindIcon(resource.kind), KINDS[resource.kind].noun, resource.behavior && ` · ${resource.behavior}`];
  const description = resource.kind === "union" ? UNION_DESCRIPTION : resource.description;
  const missing = resourcesAt(resource.missing).map((part, number) => [number > 0 && ", ", isolated(part.title)]);
  return [
    pageHead(caption, resource.title, resourceMarks(resource), description),
    factList([...resourceFacts(resource), ["Lock", lockText(resource.lock)]]),
    missing.length > 0 && html("p.notice", {}, "The fields of ", missing, " are missing. The ", overviewLink(), " says why."),
    notices(resource.notes),
    explorer.element,
    neighbourhoodSection(resource),
    resource.kind === "datatype" && usesSection(resource),
  ];
}

function usesSection(dataType) {
  const uses = fieldsWithType(dataType);
  const columns = [
    { heading: "Schema", cell: ({ schema }) => resourceLink(schema) },
    { heading: "Field", cell: ({ schema, path }) => fieldLink(schema, path) },
  ];
  return uses.length > 0 && html("section", {}, sectionHead("Fields of this type", uses.length), table(columns, uses));
}

function resourceFacts(resource) {
  if (isSchema(resource)) return schemaFacts(resource);
  if (resource.kind === "union") return unionFacts(resource);
  return partFacts(resource);
}

function schemaFacts(schema) {
  const base = resources[schema.base];
  const union = schema.profile && unionOf(base);
  return [
    ["Class", base && chips([base], (part) => [resourceLink(part), union && unionLink(union)])],
    ["Field groups", chips(schema.includes, inclusionLink)],
    ["Related", relatedSchemas(schema)],
    ["Datasets", chips(schema.datasets, (title) => html("span.resource-link", {}, isolated(title)))],
    ["Labels", chips(schema.labels, labelMark)],
  ];
}

function relatedSchemas(schema) {
  const related = schema.relationships.map(({ source, target }) => (source.schema === schema ? target.schema : source.schema));
  const list = chips([...new Set(related)]);
  const goToDiagram = () => {
    const canvas = byId("content").querySelector(".canvas");
    canvas.focus({ preventScroll: true });
    canvas.closest("section").scrollIntoView();
  };
  list?.append(button([icon("diagram"), "Diagram"], goToDiagram));
  return list;
}

function unionFacts(union) {
  const members = resourcesAt(union.schemas);
  const namespaces = new Set(members.flatMap((member) => member.keyFields).map((key) => key.identity?.namespace));
  namespaces.delete(undefined);
  return [
    ["Class", chips([resources[union.base]])],
    ["Members", chips(members)],
    ["Namespaces", chips([...namespaces].sort(), (namespace) => mark("identity", "identity", isolated(namespace)))],
  ];
}

function partFacts(part) {
  const union = unionOf(part);
  return [
    ["Id", part.standard && html("code", {}, part.name)],
    ["For classes", chips(resourcesAt(part.classes))],
    ["Includes", chips(part.includes, inclusionLink)],
    ["Used by", chips(resourcesAt(part.usedBy).filter((user) => !isSchema(user)))],
    ["In schemas", chips(resourcesAt(part.schemas)) ?? html("span.quiet", {}, "No schema in this dictionary uses it.")],
    ["Union", union && chips([union])],
  ];
}

function unionOf(base) {
  return ofKind("union").find((union) => resources[union.base] === base);
}

function unionLink(union) {
  return html("a.resource-link", { href: linkTo(union) }, kindIcon("union"), "Profile union");
}

function inclusionLink({ part, only }) {
  const link = resourceLink(resources[part]);
  if (!only.length) return link;
  return fill(link, { title: `Only ${only.join(", ")}` }, [html("span.quiet.aside", {}, "in part")]);
}

function lockText(lock) {
  if (!lock) return null;
  const state = capitalized(lock.state);
  return lock.evidence.length ? `${state}: ${lock.evidence.join("; ")}.` : `${state}.`;
}
