// A resource's fields as a tree that follows the ARIA pattern. A row is made when it first becomes visible.

const SMALL_TREE = 40; // A tree of up to this many fields starts fully open.

class FieldTree {
  constructor(fields) {
    this.fields = fields;
    this.roots = orderedRoots(fields);
    this.open = new Set();
    this.rows = new Map();
    this.visible = [];
    this.kept = null; // With a filter: the fields that match it, and their ancestors.
    this.chosen = null;
    this.tabStop = null;
    this.element = html("div", { role: "tree", "aria-label": "Fields", onkeydown: (event) => this.onKey(event) });
    for (const field of fields) {
      if (fields.length <= SMALL_TREE || field.path === "_tenant") this.open.add(field);
      if (field.identity || field.keys || field.relationships.length) addAncestors(this.open, field);
    }
    this.draw();
  }

  draw() {
    const hadFocus = this.element.contains(document.activeElement);
    this.visible = this.visibleAmong(this.roots);
    setChildren(this.element, this.visible.map((field) => this.rowOf(field)));
    for (const field of this.visible) {
      if (field.children.length) this.rowOf(field).setAttribute("aria-expanded", this.open.has(field));
    }
    if (!this.visible.includes(this.tabStop)) this.moveTabStop(this.visible[0]);
    if (hadFocus) this.rowOf(this.tabStop).focus({ preventScroll: true });
  }

  visibleAmong(siblings, visible = []) {
    for (const field of siblings) {
      if (this.kept && !this.kept.has(field)) continue;
      visible.push(field);
      if (this.open.has(field)) this.visibleAmong(field.children, visible);
    }
    return visible;
  }

  rowOf(field) {
    if (!this.rows.has(field)) this.rows.set(field, fieldRow(field, (event) => this.onClick(event, field)));
    return this.rows.get(field);
  }

  moveTabStop(field) {
    if (this.tabStop) this.rowOf(this.tabStop).tabIndex = -1;
    this.tabStop = field;
    if (field) this.rowOf(field).tabIndex = 0;
  }

  focus(field) {
    if (!field) return;
    this.moveTabStop(field);
    this.rowOf(field).focus();
  }

  toggle(field) {
    if (!this.open.delete(field)) this.open.add(field);
    this.draw();
  }

  openOnly(fields) {
    this.open = new Set(fields);
    this.draw();
  }

  /** Keeps the fields whose path, title or description has every word. No words keep all. */
  filter(query) {
    const patterns = termsOf(query).map((term) => term.pattern);
    this.kept = patterns.length ? new Set() : null;
    if (this.kept) {
      for (const field of this.fields) {
        const text = `${field.path} ${field.title} ${field.description}`;
        if (!patterns.every((pattern) => pattern.test(text))) continue;
        this.kept.add(field);
        addAncestors(this.kept, field);
        addAncestors(this.open, field);
      }
    }
    this.draw();
  }

  /** Marks a field as the chosen one, or none, and brings it into view. */
  choose(field) {
    if (this.chosen) this.rowOf(this.chosen).setAttribute("aria-selected", false);
    this.chosen = field;
    if (!field) return;
    addAncestors(this.open, field);
    this.open.add(field);
    this.draw();
    this.rowOf(field).setAttribute("aria-selected", true);
    this.focus(field);
    this.rowOf(field).scrollIntoView({ block: "nearest" });
  }

  onClick(event, field) {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return; // The browser opens the link elsewhere.
    event.preventDefault();
    this.focus(field);
    if (event.target.closest(".twisty") || field === this.chosen) this.toggle(field);
    else follow(linkTo(field.resource, field.path));
  }

  onKey(event) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const field = this.tabStop;
    const position = this.visible.indexOf(field);
    const isOpen = field.children.length > 0 && this.open.has(field);
    const next = this.visible[position + 1];
    switch (event.key) {
      case "ArrowDown":
        this.focus(next);
        break;
      case "ArrowUp":
        this.focus(this.visible[position - 1]);
        break;
      case "ArrowRight":
        if (!isOpen) this.toggle(field);
        else if (next?.parent === field) this.focus(next);
        break;
      case "ArrowLeft":
        if (isOpen) this.toggle(field);
        else this.focus(field.parent);
        break;
      case "Home":
        this.focus(this.visible[0]);
        break;
      case "End":
        this.focus(this.visible.at(-1));
        break;
      case "Enter":
      case " ":
        follow(linkTo(field.resource, field.path));
        break;
      default:
        return;
    }
    event.preventDefault();
  }
}

/** Lists the top fields: the tenant's own first, and last those that every schema of a standard class has. */
function orderedRoots(fields) {
  const base = resources[fields[0]?.resource.base];
  const inherent = new Set(base?.standard && base.hasPage ? fieldsOf(base).map((field) => field.path) : []);
  const place = (field) => (field.path === "_tenant" ? -1 : Number(inherent.has(field.path)));
  return fields.filter((field) => !field.parent).sort((one, other) => place(one) - place(other));
}

function addAncestors(set, field) {
  for (let above = field.parent; above; above = above.parent) set.add(above);
}

function fieldRow(field, onclick) {
  const link = html("a", { href: linkTo(field.resource, field.path), tabindex: -1 }, html("code", {}, field.name));
  const twisty = field.children.length > 0 && html("span.twisty", {}, icon("chevron"));
  const count = field.children.length > 0 && html("span.quiet.aside", {}, counted(field.children.length, "field"));
  const title = field.title && html("bdi.title", {}, field.title);
  const row = html(
    field.deprecated ? "div.row.deprecated" : "div.row",
    { role: "treeitem", tabindex: -1, "aria-level": field.depth + 1, "aria-selected": false, onclick },
    html("span.row-name", {}, twisty, link, fieldMarks(field), count),
    html("span.row-type.clipped", { title: field.type }, field.type || "not known"),
    html("span.row-text.clipped", {}, title, isolated(field.description)),
  );
  row.style.setProperty("--depth", field.depth);
  return row;
}
