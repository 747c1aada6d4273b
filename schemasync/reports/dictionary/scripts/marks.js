// The small coloured marks on fields and resources.

// What a field's marks mean, by their tone. It shows when the pointer rests on one.
const MEANINGS = {
  identity: "Identifies a person or a thing, in this namespace",
  key: "Identifies a row, or tells its versions or events apart",
  link: "Refers to this schema",
  required: "Must have a value",
  deprecated: "Should no longer be used",
  label: "A data usage label",
};

function mark(tone, iconName, ...text) {
  return html(`span.mark.tone-${tone}`, { title: MEANINGS[tone] }, iconName && icon(iconName), html("span", {}, text));
}

function identityMark({ namespace, primary }) {
  return mark("identity", "identity", primary ? "primary identity" : "identity", namespace && [" · ", isolated(namespace)]);
}

function labelMark(label) {
  return mark("label", null, isolated(label));
}

function fieldMarks(field) {
  return [
    field.identity && identityMark(field.identity),
    field.keys?.map((key) => mark("key", "key", key)),
    field.relationships.map(({ target }) => mark("link", "link", isolated(target.schema.title))),
    field.required && mark("required", null, "required"),
    field.deprecated && mark("deprecated", null, "deprecated"),
    field.labels?.map(labelMark),
  ];
}

function resourceMarks(resource) {
  return html(
    "span.marks",
    {},
    resource.standard && mark("plain", null, "Adobe"),
    resource.profile && mark("union", "union", "Profile"),
    resource.lock && mark(resource.lock.state, "lock", resource.lock.state),
  );
}
