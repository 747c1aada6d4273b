// The addresses within the page: #/KIND/NAME/PATH. They hold no numbers, so a link outlives the export that it came from.

const OVERVIEW_LINK = "#/";
const DIAGRAM_LINK = "#/diagram";

/** Escapes brackets too, which chat programs and Markdown would take for the end of a link. */
function encoded(text) {
  return encodeURIComponent(text).replace(/[()*!']/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // A link that was typed by hand may hold a bare percent sign.
  }
}

function kindInLinks(resource) {
  return isSchema(resource) ? "schema" : resource.kind;
}

function linkTo(resource, path) {
  const link = `#/${kindInLinks(resource)}/${encoded(resource.name)}`;
  return path === undefined ? link : `${link}/${encoded(path)}`;
}

/** Reads the window's address. `resource` is undefined if the address names none that has a page. */
function currentAddress() {
  const [kind = "", name, path] = location.hash.split("/").slice(1).map(decoded);
  const resource = described.find((other) => kindInLinks(other) === kind && other.name === name);
  return { kind, name, path: path || undefined, resource };
}

/** Goes to a link, and shows it anew if the window is there already. */
function follow(link) {
  if (location.hash === link) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = link;
}

/** Copies a link in full, and returns whether the browser allowed it. */
async function copyLink(link) {
  try {
    await navigator.clipboard.writeText(location.href.split("#")[0] + link);
    return true;
  } catch {
    return false;
  }
}
