"""Uses a dictionary's page as a person would, and notes all that it should never do."""

from urllib.parse import quote, unquote, urldefrag

DESKTOP = {"width": 1360, "height": 850}
PHONE = {"width": 360, "height": 740}

# The page's own listener came first, so it has drawn the new address by the time that this one runs.
_WATCH_ADDRESS = """() => {
  window.drawn = location.hash;
  addEventListener("hashchange", () => { window.drawn = location.hash; });
}"""

_CRAWL = """async (links) => {
  const visit = (link) => new Promise((resolve) => {
    if (location.hash === link) return resolve();
    addEventListener("hashchange", resolve, { once: true });
    location.hash = link;
  });
  const found = new Set(links);
  const broken = [];
  for (const link of found) {
    await visit(link);
    const namesField = link.split("/").length === 4;
    const arrived = namesField ? `.row[aria-selected=true] a[href="${link}"]` : `[aria-current][href="${link}"]`;
    if (!document.querySelector(arrived)) broken.push(link);
    for (const anchor of document.querySelectorAll("#app a:not(.row a)")) found.add(anchor.getAttribute("href"));
  }
  return { visited: [...found], broken };
}"""

_EDGES_THROUGH_BOXES = """() => {
  const frames = [...document.querySelectorAll(".box")].map((box) => {
    const { e: x, f: y } = box.transform.baseVal[0].matrix;
    const { width, height } = box.querySelector(".outline").getBBox();
    return { x, y, width, height };
  });
  const inside = ({ x, y }) => frames.some((f) => x > f.x + 1 && x < f.x + f.width - 1 && y > f.y && y < f.y + f.height);
  const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  let count = frames.filter((one) => frames.some((other) => other !== one && overlap(one, other))).length;
  for (const line of document.querySelectorAll(".edge .line")) {
    for (let at = 0; at < line.getTotalLength(); at += 20) count += inside(line.getPointAtLength(at));
  }
  return count;
}"""


def link(*parts):
    return "#/" + "/".join(quote(part, safe="") for part in parts)


class Reader:
    def __init__(self, page):
        self.page = page
        self.trouble = []
        self._address = None
        page.set_default_timeout(60_000)
        page.on("console", lambda message: self.trouble.append(f"console: {message.text}"))
        page.on("pageerror", lambda error: self.trouble.append(f"error: {error}"))
        page.on("dialog", self._on_dialog)
        page.on("request", self._on_request)

    def _on_dialog(self, dialog):
        self.trouble.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    def _on_request(self, request):
        if urldefrag(request.url).url != self._address:
            self.trouble.append(f"request: {request.url}")

    def reset(self):
        self.page.set_viewport_size(DESKTOP)
        self.page.emulate_media(color_scheme="light")
        self.trouble.clear()

    def open(self, path, *parts):
        """Load the file anew, at the link with these parts."""
        is_open = self._address == path.as_uri()
        self._address = path.as_uri()
        self.page.goto(self._address + link(*parts))
        if is_open:
            self.page.reload()
        self.page.evaluate(_WATCH_ADDRESS)

    def settle(self):
        self.page.wait_for_function("() => window.drawn === location.hash")

    def go(self, *parts):
        self.page.evaluate("(link) => { location.hash = link; }", link(*parts))
        self.settle()

    def click(self, selector, text=None):
        self.page.locator(selector, has_text=text).first.click()
        self.settle()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.settle()

    def search(self, query):
        """Return where each result leads."""
        self.page.fill("#query", query)
        return self.targets("#results a")

    def targets(self, selector):
        links = self.page.eval_on_selector_all(selector, "(all) => all.map((a) => a.getAttribute('href'))")
        return [tuple(map(unquote, each.split("/")[1:])) for each in links]

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def text(self, selector):
        (text,) = self.texts(selector)
        return text

    def marks(self, *parts):
        return self.texts(f'.row:has(a[href="{link(*parts)}"]) .mark')

    def fact(self, name):
        """Return the titles that are listed beside this name."""
        return self.texts(f'dt:text-is("{name}") + dd bdi')

    def crawl(self, *links):
        """Follow these links and all that they lead to, but for the trees' rows. Return the visited and the broken."""
        result = self.page.evaluate(_CRAWL, ["#/", *links])
        return result["visited"], result["broken"]

    def collisions(self):
        """Count the diagram's boxes that overlap, and the points of its lines that lie in a box."""
        return self.page.evaluate(_EDGES_THROUGH_BOXES)

    def scrolls_sideways(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")

    def background(self):
        return self.page.evaluate("getComputedStyle(document.body).backgroundColor")
