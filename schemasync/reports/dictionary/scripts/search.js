// The search box: an ARIA combobox whose results change as the reader types.

const EXCERPT = { lead: 30, length: 240 };

let activeResult = null;

/** Returns text with each of the query's words in a <mark>. */
function withMatches(text, terms) {
  const longestFirst = terms.map((term) => term.pattern.source).sort((one, other) => other.length - one.length);
  const pieces = text.split(new RegExp(`(${longestFirst.join("|")})`, "i"));
  return text && html("bdi", {}, pieces.map((piece, number) => (number % 2 ? html("mark", {}, piece) : piece)));
}

/** Cuts a description so that its first match is near the start. */
function excerpt(text, terms) {
  const positions = terms.map((term) => text.search(term.pattern)).filter((position) => position >= 0);
  const first = positions.length ? Math.min(...positions) : 0;
  if (first <= 2 * EXCERPT.lead) return text.slice(0, EXCERPT.length);
  const start = Math.min(first, text.indexOf(" ", first - EXCERPT.lead) + 1 || first);
  return `…${text.slice(start, start + EXCERPT.length)}`;
}

function resultParts({ resource, number }, terms) {
  if (number === undefined) {
    const { title, kind, description = "" } = resource;
    return { href: linkTo(resource), name: withMatches(title, terms), place: KINDS[kind].noun, title: "", description };
  }
  const { path, title, description, type } = fieldAt(number);
  const name = html("code", {}, withMatches(path, terms));
  return { href: linkTo(resource, path), name, place: withMatches(resource.title, terms), type, title, description };
}

function resultRow(result, position, terms) {
  const { href, name, place, type, title, description } = resultParts(result, terms);
  const lines = [type, withMatches(title, terms), withMatches(excerpt(description, terms), terms)].filter(Boolean);
  return html(
    "a.result",
    { href, id: `result-${position}`, role: "option", tabindex: -1, "aria-selected": false },
    html("span.result-head", {}, name, html("span.result-place", {}, kindIcon(result.resource.kind), html("span.clipped", {}, place))),
    html("span.result-text.clipped", {}, lines.map((piece, number) => [number > 0 && " · ", piece])),
  );
}

function showResults() {
  const terms = termsOf(byId("query").value);
  setResultsOpen(terms.length > 0);
  if (!terms.length) return;
  const { best, total } = rank(terms);
  setChildren(byId("results"), best.map((result, position) => resultRow(result, position, terms)));
  byId("results").scrollTop = 0;
  byId("nothing").hidden = total > 0;
  byId("total").textContent = total > best.length ? `The best ${best.length} of ${counted(total, "result")}` : counted(total, "result");
  activate(byId("results").firstElementChild);
}

function setResultsOpen(isOpen) {
  byId("found").hidden = !isOpen;
  byId("query").setAttribute("aria-expanded", isOpen);
  if (!isOpen) activate(null);
}

function activate(result) {
  activeResult?.setAttribute("aria-selected", false);
  activeResult = result;
  activeResult?.setAttribute("aria-selected", true);
  if (result) byId("query").setAttribute("aria-activedescendant", result.id);
  else byId("query").removeAttribute("aria-activedescendant");
}

function openResult(result) {
  setResultsOpen(false);
  byId("content").focus({ preventScroll: true });
  follow(result.getAttribute("href"));
}

function moveInResults(key) {
  const list = byId("results");
  if (byId("found").hidden) showResults();
  else if (key === "ArrowDown") activate(activeResult?.nextElementSibling ?? list.firstElementChild);
  else activate(activeResult?.previousElementSibling ?? list.lastElementChild);
  activeResult?.scrollIntoView({ block: "nearest" });
}

function onSearchKey(event) {
  if (event.isComposing) return;
  if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    moveInResults(event.key);
  } else if (event.key === "Enter" && activeResult) {
    openResult(activeResult);
  } else if (event.key === "Escape") {
    byId("query").value = "";
    setResultsOpen(false);
    byId("content").focus({ preventScroll: true });
  } else {
    return;
  }
  event.preventDefault();
}

function focusSearch() {
  byId("query").focus();
  byId("query").select();
}

function startSearch() {
  fill(byId("query"), { oninput: showResults, onfocus: showResults, onkeydown: onSearchKey, onblur: () => setResultsOpen(false) }, []);
  // The box keeps the focus while a result is clicked.
  byId("found").addEventListener("mousedown", (event) => event.preventDefault());
  byId("results").addEventListener("click", (event) => {
    const result = event.target.closest(".result");
    if (!result || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    openResult(result);
  });
}
