// The Fields section of a page: the tree, its controls, and the details of the chosen field.

class FieldExplorer {
  constructor(resource) {
    this.resource = resource;
    this.fields = fieldsOf(resource);
    this.tree = new FieldTree(this.fields);
    this.details = html("aside.details", { "aria-label": "Field details" });
    this.lost = html("p.notice", { role: "alert", hidden: "" });
    this.nothing = fill(emptyState("No field matches", "Try fewer words."), { hidden: "" }, []);
    this.filter = html("input.input", { type: "search", placeholder: "Filter fields", "aria-label": "Filter fields" });
    this.filter.addEventListener("input", () => this.applyFilter());
    this.element = html("section", {}, this.lost, this.fields.length ? this.content() : this.withoutFields());
  }

  content() {
    const folding = [
      button("Expand all", () => this.tree.openOnly(this.fields)),
      button("Collapse all", () => this.tree.openOnly([])),
    ];
    const isNested = this.fields.some((field) => field.parent);
    const headings = ["Name", "Type", "Title and description"].map((heading) => html("span.clipped", {}, heading));
    const frame = html("div.tree-frame", {}, html("div.tree-head", { "aria-hidden": true }, headings), this.tree.element, this.nothing);
    const head = sectionHead("Fields", this.resource.fieldCount, this.filter, isNested && folding);
    return [head, html("div.explorer", {}, frame, this.details)];
  }

  withoutFields() {
    if (this.resource.unknown || this.resource.missing) {
      return emptyState("Its fields are not known", "Their definition was not at hand when this dictionary was made.");
    }
    return emptyState("No fields", "Nothing is defined here yet.");
  }

  applyFilter() {
    this.tree.filter(this.filter.value);
    this.nothing.hidden = this.tree.visible.length > 0;
  }

  /** Shows the field at this path, or none. */
  show(path) {
    const field = this.fields.find((other) => other.path === path);
    if (field && this.tree.kept && !this.tree.kept.has(field)) {
      this.filter.value = "";
      this.applyFilter();
    }
    this.lost.hidden = path === undefined || field !== undefined;
    setChildren(this.lost, "There is no field ", html("code", {}, path), " here. It may have been renamed or removed.");
    this.details.hidden = field === undefined;
    setChildren(this.details, field && fieldDetails(field, () => this.close()));
    this.details.scrollTop = 0;
    this.tree.choose(field);
  }

  close() {
    if (!this.tree.chosen) return;
    if (this.details.contains(document.activeElement)) this.tree.focus(this.tree.chosen);
    follow(linkTo(this.resource));
  }

  /** Opens the whole tree until printing is over. */
  openForPrint() {
    const before = this.tree.open;
    this.tree.openOnly(this.fields);
    addEventListener("afterprint", () => this.tree.openOnly(before), { once: true });
  }
}
