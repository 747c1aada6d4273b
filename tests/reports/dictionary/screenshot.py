"""Makes the README's picture of the example's dictionary. Run it with `make screenshot`."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import schemasync
from benchmarks.browser import NO_BROWSER, chromium, find_chromium
from schemasync.reports.export import export
from tests.reports.dictionary.reader import Reader
from tests.support import EXAMPLE, REPOSITORY

PICTURE = REPOSITORY / "docs" / "images" / "dictionary.png"


def main():
    executable = find_chromium()
    if executable is None:
        sys.exit(NO_BROWSER)
    with TemporaryDirectory() as folder, chromium(executable) as browser:
        page = Path(folder) / "dictionary.html"
        if export(schemasync.load(EXAMPLE), format="html", out=page).needs_library:
            sys.exit("The picture shows Adobe's fields too. Run `schemasync library update` first.")
        reader = Reader(browser.new_page(viewport={"width": 1360, "height": 980}))
        reader.open(page, "schema", "Loyalty Members", "personalEmail.address")
        reader.page.evaluate("document.activeElement.blur()")
        reader.page.screenshot(path=PICTURE)


if __name__ == "__main__":
    main()
