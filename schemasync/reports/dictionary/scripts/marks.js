// The small coloured marks on fields and resources.

const LOCK_TONES = { free: "identity", bound: "key", locked: "alert" };

function mark(tone, iconName, ...text) {
  return html(`span.mark.tone-${tone}`, {}, iconName && icon(iconName), html("span", {}, text));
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
    field.required && mark("alert", null, "required"),
    field.deprecated && mark("plain", null, "deprecated"),
    field.labels?.map(labelMark),
  ];
}

function resourceMarks(resource) {
  return html(
    "span.marks",
    {},
    resource.standard && mark("plain", null, "Adobe"),
    resource.profile && mark("union", "union", "Profile"),
    resource.lock && mark(LOCK_TONES[resource.lock.state], "lock", resource.lock.state),
  );
}

function markLegend() {
  const meanings = [
    [mark("identity", "identity", "identity"), "Identifies a person or a thing"],
    [mark("key", "key", "primary key"), "Identifies a row"],
    [mark("link", "link", "schema"), "Refers to that schema"],
    [mark("alert", null, "required"), "Its parent must have it"],
    [mark("plain", null, "deprecated"), "Should no longer be used"],
    [mark("label", null, "label"), "A data usage label"],
  ];
  return factList(meanings, ".legend");
}
