"""A whole chapter in JupyterLite, as a reader reaches it, under a sub-path."""

import re
from urllib.parse import urljoin

from playwright.sync_api import expect

from booktools import notebooks
from booktools.notebooks import tags

[CHAPTER] = notebooks.paths(["14"])
PANEL = "window.jupyterapp?.shell.currentWidget"
POLL = "Year,Tea,Coffee\nFirst,5,1\nFirst,3,1\nSecond,1,5\nSecond,1,5\n"
LAST_CELL = (
    "poll = mm.read_ratings('poll.csv', group='Year', options=['Tea', 'Coffee'], scale=(1, 5))\n"
    "print(poll.means.tolist())"
)

expect.set_options(timeout=120_000)


def cells(page):
    return page.evaluate(f"{PANEL}.model.toJSON().cells")


def wait_for_kernel(page):
    page.wait_for_function(f"{PANEL}?.sessionContext?.session?.kernel?.status === 'idle'")


def menu(page, name, item):
    page.get_by_role("menuitem", name=name, exact=True).click()
    page.locator(".lm-Menu").get_by_text(item, exact=True).click()


def test_a_chapter_runs_with_a_slider_a_check_an_upload_and_saved_work(browser, served):
    outside, base = [], f"{served}/"
    with browser.new_context() as context:
        context.set_default_timeout(300_000)
        context.route(
            lambda url: not url.startswith(base),
            lambda route: (outside.append(route.request.url), route.abort()),
        )
        book = context.new_page()
        book.goto(f"{base}chapters/{CHAPTER.stem}.html")
        with context.expect_page() as opened:
            book.get_by_role("link", name="Run this chapter").click()
        page = opened.value
        book.close()
        wait_for_kernel(page)

        with context.expect_page() as opened:
            menu(page, "File", "Open…")
        with opened.value.expect_file_chooser() as chooser:
            opened.value.get_by_role("button", name="Upload").click()
        chooser.value.set_files(
            {"name": "poll.csv", "mimeType": "text/csv", "buffer": POLL.encode()}
        )
        expect(opened.value.locator(".jp-DirListing-content")).to_contain_text("poll.csv")
        opened.value.close()

        master = notebooks.read(CHAPTER).cells
        solution = next(c.source for c in master if c.cell_type == "code" and "solution" in tags(c))
        page.evaluate(
            f"""([solution, source]) => {{
              const book = {PANEL}.model.sharedModel;
              book.cells.find(cell => cell.getMetadata("tags")?.includes("stub")).source = solution;
              book.addCell({{cell_type: "code", source}});
            }}""",
            [solution, LAST_CELL],
        )
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
        outputs = [output for cell in cells(page) for output in cell.get("outputs", [])]
        assert not [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"]
        printed = "".join("".join(output.get("text", "")) for output in outputs)
        assert re.search(r"Exercise 14\.\d+: correct\.", printed)
        assert printed.endswith("[[0.75, 0.0], [0.0, 1.0]]\n")

        index = next(i for i, cell in enumerate(cells(page)) if "Slider(" in cell["source"])
        page.evaluate(f"index => {PANEL}.content.scrollToItem(index)", index)
        explorer = page.locator(".jp-CodeCell", has=page.locator(".noUi-handle")).first
        before = explorer.locator("img").first.get_attribute("src")
        handle = explorer.locator(".noUi-handle").first
        at_start = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemin")
        handle.press("ArrowRight" if at_start else "ArrowLeft")
        expect(explorer.locator("img").first).not_to_have_attribute("src", before)

        page.wait_for_function(f"!{PANEL}.model.dirty")  # it saves by itself
        page.on("dialog", lambda dialog: dialog.accept())
        page.reload()
        page.wait_for_function(f"{PANEL}?.context?.isReady")
        assert {solution, LAST_CELL} <= {cell["source"] for cell in cells(page)}
    assert set(outside) <= {urljoin(base, "/favicon.ico")}  # the browser asks for that by itself
