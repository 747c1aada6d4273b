// Shows the page that the address names, and handles the keys that work everywhere.

let explorer = null; // The fields of the resource that is shown, if one is.

function showPage(link, title, content, resource) {
  setChildren(byId("content"), content);
  document.title = `${title} · Data dictionary`;
  markInSidebar(link, resource);
  scrollTo(0, 0);
}

function showResource(resource, path) {
  if (explorer?.resource !== resource) {
    explorer = new FieldExplorer(resource);
    showPage(linkTo(resource), resource.title, resourcePage(resource, explorer), resource);
  }
  explorer.show(path);
}

function lostPage(name) {
  const advice = ["It may have been renamed or removed. Search for it, or go to the ", overviewLink(), "."];
  return [pageHead("Not found", name), emptyState("This dictionary has no such page", advice)];
}

function showAddress() {
  const { kind, name, path, resource } = currentAddress();
  setMenuOpen(false);
  if (resource) return showResource(resource, path);
  explorer = null;
  if (kind === "") return showPage(OVERVIEW_LINK, data.name, overviewPage());
  if (kind === "diagram") return showPage(DIAGRAM_LINK, "Diagram", diagramPage());
  return showPage(null, "Not found", lostPage(name || kind));
}

function onAddressChange() {
  showAddress();
  // A screen reader then reads the new page's heading, and Tab goes on from there.
  const content = byId("content");
  const focused = document.activeElement;
  if (focused === content || !content.contains(focused)) content.querySelector("h1").focus({ preventScroll: true });
}

function onKey(event) {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target.matches("input, select")) return;
  if (event.key === "/") {
    event.preventDefault();
    focusSearch();
  } else if (event.key === "Escape" && isMenuOpen()) {
    setMenuOpen(false);
    byId("menu").focus();
  } else if (event.key === "Escape") {
    explorer?.close();
  }
}

startTheme();
startSidebar();
startSearch();
byId("skip").addEventListener("click", () => byId("content").focus());
byId("app").hidden = false;
addEventListener("hashchange", onAddressChange);
addEventListener("beforeprint", () => explorer?.openForPrint());
document.addEventListener("keydown", onKey);
showAddress();
