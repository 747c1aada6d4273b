// Reads the data that packing.py embeds. A field is only a row number until a page or a search result shows it.

const data = JSON.parse(byId("data").textContent);
const { texts, columns: fieldColumns, resources, relationships } = data;

const KINDS = {
  schema: { noun: "Schema", plural: "Schemas" },
  relational: { noun: "Relational schema", plural: "Relational schemas" },
  union: { noun: "Profile union", plural: "Profile unions" },
  class: { noun: "Class", plural: "Classes" },
  fieldgroup: { noun: "Field group", plural: "Field groups" },
  datatype: { noun: "Data type", plural: "Data types" },
};

for (const resource of resources) {
  resource.hasPage = "runs" in resource;
  resource.fieldCount = (resource.runs ?? []).reduce((sum, run) => sum + run.count, 0);
  resource.relationships = [];
}
for (const relationship of relationships) {
  const { source, target } = relationship;
  source.schema = resources[source.schema];
  target.schema = resources[target.schema];
  source.schema.relationships.push(relationship);
  if (target.schema !== source.schema) target.schema.relationships.push(relationship);
}

/** The resources that have a page. Any other is only mentioned. */
const described = resources.filter((resource) => resource.hasPage);
const schemas = described.filter(isSchema);

function isSchema(resource) {
  return resource.kind === "schema" || resource.kind === "relational";
}

function ofKind(kind) {
  return described.filter((resource) => resource.kind === kind);
}

function resourcesAt(numbers = []) {
  return numbers.map((number) => resources[number]);
}

function pathOf(number) {
  const segment = texts[fieldColumns.segment[number]];
  const up = fieldColumns.up[number];
  return up ? pathOf(number - up) + segment : segment;
}

function depthOf(number) {
  const up = fieldColumns.up[number];
  return up ? depthOf(number - up) + 1 : 0;
}

/** Returns `code` for the segment `.code` or `[*].code`. */
function nameOf(number) {
  return texts[fieldColumns.segment[number]].replace(/^(\[\*\]|\{\*\})*\./, "");
}

function fieldAt(number) {
  return {
    path: pathOf(number),
    name: nameOf(number),
    depth: depthOf(number),
    title: texts[fieldColumns.title[number]],
    description: texts[fieldColumns.description[number]],
    ...data.facts[fieldColumns.facts[number]],
  };
}

/** Lists a resource's fields, parents first, each with its `parent`, `children`, `sources` and `relationships`. */
function fieldsOf(resource) {
  const fields = [];
  const ancestors = [];
  const outgoing = resource.relationships.filter(({ source }) => source.schema === resource);
  for (const run of resource.runs) {
    const sources = resourcesAt(run.sources);
    for (let number = run.first; number < run.first + run.count; number++) {
      const field = Object.assign(fieldAt(number), { resource, sources, children: [] });
      field.relationships = outgoing.filter(({ source }) => source.paths.includes(field.path));
      field.parent = ancestors[field.depth - 1];
      field.parent?.children.push(field);
      ancestors[field.depth] = field;
      fields.push(field);
    }
  }
  return fields;
}
