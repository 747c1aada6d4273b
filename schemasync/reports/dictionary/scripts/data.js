// Reads the resources and relationships that packing.py embeds.

const data = JSON.parse(byId("data").textContent);
const { resources, relationships } = data;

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
