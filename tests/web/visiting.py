"""What a planner does on the page."""

import csv
import shlex
from pathlib import Path

from playwright.sync_api import expect

SMALL = {"rack.tiers": "12", "rack.columns": "60"}


def field(tab, key):
    return tab.locator(f'[id="{key}"]')


def unfold(tab, part):
    if not part.is_visible():
        tab.locator("details:not([open])", has=part).locator("summary").first.click()
    return part


def enter(tab, values):
    for key, text in values.items():
        unfold(tab, field(tab, key)).fill(text)


def go(tab, step, use=None):
    tab.get_by_role("navigation").get_by_role("button", name=step).click()
    if use:
        tab.locator("#uses").get_by_text(use).click()


def controller(tab, answer, open_totes=None):
    tab.locator(f"#controller [value={answer}]").check()
    if open_totes:
        enter(tab, {"controller.open_totes": open_totes})


def optimise(tab):
    """Returns the answer's sentence."""
    with tab.expect_response(lambda reply: "api/search/" in reply.url and not reply.json().get("running", True)):
        tab.get_by_role("button", name="Optimise").click()
    expect(tab.locator("#progress")).to_be_hidden()
    return tab.locator("#answer .lead").inner_text()


def drop(tab, target, files):
    script = """(files) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of files) transfer.items.add(new File([Uint8Array.from(bytes, (c) => c.charCodeAt(0))], name));
      return transfer;
    }"""  # noqa: E501
    transfer = tab.evaluate_handle(script, [[name, data.decode("latin-1")] for name, data in files.items()])
    tab.dispatch_event(target, "drop", {"dataTransfer": transfer})


def corners(tab):
    sizes = tab.locator("#zones input").evaluate_all("(boxes) => boxes.map((box) => box.valueAsNumber)")
    return list(zip(sizes[::2], sizes[1::2], strict=True))


def hold(tab, corner, right, up):
    """Move a corner by so many pixels, and keep the button down."""
    box = tab.locator(".knob").nth(corner).bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    tab.mouse.move(x, y)
    tab.mouse.down()
    tab.mouse.move(x + right, y - up, steps=4)


def drag(tab, corner, right, up):
    hold(tab, corner, right, up)
    tab.mouse.up()


def shows(tab, throughput):
    """The exact figure, which is in the detail."""
    expect(tab.locator("#method p")).to_contain_text(f": {throughput:,.1f} ")


def download(tab, button):
    with tab.expect_download() as started:
        tab.get_by_role("button", name=button, exact=True).click()
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename)


def commands(tab):
    """Those that the page shows, as their arguments by the command's name."""
    lines = [shlex.split(line)[1:] for line in tab.locator("#commands pre").all_text_contents()]
    return {words[0]: words for words in lines}


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
