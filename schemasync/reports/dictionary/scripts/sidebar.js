// The list of all pages. On a narrow screen it is a menu.

const OPEN_GROUP_LIMIT = 60; // A longer group starts closed, so that the groups below it are in reach.

const groupOpeners = new Map();

function sidebarLink(href, linkIcon, title, suffix) {
  return html("a", { href, title }, linkIcon, html("bdi.clipped", {}, title), suffix);
}

function memberLink(resource) {
  const owner = resource.standard && html("span.quiet.aside", {}, "Adobe");
  return sidebarLink(linkTo(resource), kindIcon(resource.kind), resource.title, owner);
}

/** Makes a group that draws its links when it is first opened. */
function sidebarGroup(title, members) {
  if (!members.length) return null;
  const summary = html("summary.caption", {}, icon("chevron"), title, html("span.count", {}, formatted(members.length)));
  const group = html("details", { ontoggle: drawLinks }, summary);
  function drawLinks() {
    if (group.childElementCount === 1) fill(group, {}, members.map(memberLink));
  }
  function open() {
    group.open = true;
    drawLinks();
  }
  for (const member of members) groupOpeners.set(member, open);
  if (members.length <= OPEN_GROUP_LIMIT) open();
  return group;
}

function setMenuOpen(isOpen) {
  byId("sidebar").classList.toggle("open", isOpen);
  byId("menu").setAttribute("aria-expanded", isOpen);
}

function isMenuOpen() {
  return byId("sidebar").classList.contains("open");
}

function markInSidebar(link, resource) {
  groupOpeners.get(resource)?.();
  const sidebar = byId("sidebar");
  sidebar.querySelector("[aria-current]")?.removeAttribute("aria-current");
  const current = [...sidebar.querySelectorAll("a")].find((anchor) => anchor.getAttribute("href") === link);
  current?.setAttribute("aria-current", "page");
  if (resource) current.scrollIntoView({ block: "nearest" });
}

function startSidebar() {
  setChildren(
    byId("sidebar"),
    sidebarLink(OVERVIEW_LINK, icon("overview"), "Overview"),
    sidebarLink(DIAGRAM_LINK, icon("diagram"), "Diagram"),
    sidebarGroup("Schemas", schemas),
    ["union", "class", "fieldgroup", "datatype"].map((kind) => sidebarGroup(KINDS[kind].plural, ofKind(kind))),
  );
  byId("menu").addEventListener("click", () => setMenuOpen(!isMenuOpen()));
  byId("content").addEventListener("click", () => setMenuOpen(false));
  byId("sidebar").addEventListener("click", (event) => {
    if (event.target.closest("a")) setMenuOpen(false);
  });
}
