"""Order files in the browser: taking them, showing how they were read, and settling the reader's doubts."""

import re
import zipfile
from itertools import product

from playwright.sync_api import expect

from tests.web.conftest import ledger
from tests.web.visiting import drop, enter, field, go, unfold

HOSTILE = "<img src=x onerror=alert(1)><b>"


def test_a_settled_doubt_shows_which_answer_holds(tab):
    signed = re.sub(rb",(\d+),Issue", rb",-\1", ledger()).replace(b",Receipt", b"").replace(b",Movement type", b"")
    drop(tab, "body", {"signed.csv": signed})
    for answer, skus in [("Rank the negative rows", 20), ("No, read it as it is", 4)]:
        tab.get_by_role("button", name=answer).click()
        expect(tab.locator("#doubts [aria-pressed=true]")).to_have_text(answer)
        expect(tab.locator("#demand-words")).to_contain_text(f"240 lines of {skus} SKUs")


def test_ticks_outlast_the_answer_to_another_question(tab):
    rows = product(range(20), ["Leeds", "Leeds", "Bristol"], ["Shipped", "Shipped", "Cancelled"])
    lines = [f"{order},S{sku},{site},{status},1" for order, (sku, site, status) in enumerate(rows)]
    go(tab, "Orders")
    drop(tab, "#orders-file", {"two sites.csv": "\n".join(["Order,SKU,Site,Status,Qty", *lines]).encode()})
    site, status = (tab.locator("#doubts .notice", has_text=name) for name in ("'Site'", "'Status'"))
    site.get_by_role("checkbox", name="Bristol").check()
    site.get_by_role("checkbox", name="Leeds").uncheck()
    status.get_by_role("button", name="Keep the ticked rows").click()
    expect(tab.locator("#demand-words")).to_contain_text("120 lines")
    expect(tab.locator("#doubts .notice").first).to_contain_text("'Site'")
    site.get_by_role("button", name="Keep the ticked rows").click()
    expect(tab.locator("#demand-words")).to_contain_text("40 lines")


def test_users_text_stays_text(tab):
    go(tab, "Orders")
    tab.get_by_label("Class 1: name").fill(HOSTILE)
    expect(tab.locator("#zones")).to_contain_text(HOSTILE)
    data = ledger().replace(b"Receipt", HOSTILE.encode()).replace(b"Date", b"<b>Date").replace(b"P00", b"<b>")
    drop(tab, "#orders-file", {"<b>.csv": data})
    for part in ("#orders-file", "#orders-rows", "#doubts", "#orders-columns"):
        expect(tab.locator(part)).to_contain_text("<b>")
    drop(tab, "body", {"a.toml": f'"{HOSTILE}" = 1'.encode()})
    expect(tab.get_by_role("alert")).to_contain_text(HOSTILE)
    assert tab.locator("main img, b").count() == 0


def test_a_file_beyond_the_limit_is_not_sent(tab, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(500_000_001)
    go(tab, "Orders")
    expect(tab.locator("#orders-file")).to_contain_text("up to 500 MB")
    tab.route("**/api/upload*", lambda route: route.abort())
    tab.get_by_label("Choose the orders file").set_input_files(tmp_path / "huge.csv")
    expect(tab.get_by_role("alert")).to_contain_text("huge.csv: It is larger than the page's limit of 500 MB")


def test_several_files_or_a_zip_are_one_history_with_its_evidence(tab, tmp_path):
    def week(day, skus):
        return (
            "Date,SKU,Description\n"
            + "".join(f"2025-03-{day} 08:{n:02},{sku},{sku} pen\n" for n, sku in enumerate(skus))
        ).encode()

    files = {"1.csv": week("03", "AAAB"), "2.csv": week("17", "AAbC")}
    drop(tab, "body", files)
    expect(tab.locator("#demand-words")).to_contain_text("8 lines of 4 SKUs")
    expect(tab.locator("#hottest tbody tr").first.locator("td")).to_have_text(["A", "A pen", "5", "62.5%"])
    expect(tab.locator("#weeks")).to_contain_text(re.compile("Lines per week.*3 Mar 2025.*10 Mar 2025.*17 Mar 2025"))
    unfold(tab, field(tab, "demand.fold_ids")).select_option("yes")
    expect(tab.locator("#demand-words")).to_contain_text("8 lines of 3 SKUs")
    enter(tab, {"demand.where": "Description=A*,C*"})
    expect(tab.locator("#demand-words")).to_contain_text("6 lines of 2 SKUs")
    third = {"name": "3.csv", "mimeType": "text/csv", "buffer": week("24", "CC")}
    tab.get_by_label("Add more orders").set_input_files(third)
    expect(tab.locator("#demand-words")).to_contain_text("8 lines of 2 SKUs")
    tab.get_by_role("button", name="Remove 1.csv").click()
    expect(tab.locator("#demand-words")).to_contain_text("5 lines of 2 SKUs")

    with zipfile.ZipFile(tmp_path / "march.zip", "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    tab.get_by_label("Choose the orders file").set_input_files(tmp_path / "march.zip")
    expect(tab.locator("#demand-words")).to_contain_text("8 lines of 4 SKUs")
    drop(tab, "body", files | {"other.csv": b"Part,Picks\nA,4\nB,2\n"})
    expect(tab.locator(".error:visible")).to_contain_text(re.compile(r"(?=.*other\.csv)(?=.*1\.csv)[^/]*$"))


def test_overlapping_files_keep_the_repeats_within_one_file(tab):
    def days(first, last):
        """Each day has 20 orders, and the first of them has the same line twice."""
        rows = (f"2025-03-{day:02},{day}{n:02},S{n % 7}" for day in range(first, last + 1) for n in [0, *range(20)])
        return "\n".join(["Date,Order,SKU", *rows]).encode()

    drop(tab, "body", {"1.csv": days(1, 10), "2.csv": days(6, 15)})
    tab.get_by_role("button", name=re.compile("once")).click()
    expect(tab.locator("#demand-words")).to_contain_text(f"{15 * 21} lines")


def test_a_dropped_folder_is_one_history(tab, tmp_path):
    (folder := tmp_path / "days").mkdir()
    for name, text in {"1.csv": "SKU\nA\nA\nB\n", "2.csv": "SKU\nA\nC\nC\n", ".DS_Store": "\0"}.items():
        (folder / name).write_text(text)
    screen, data = tab.context.new_cdp_session(tab), {"items": [], "files": [str(folder)], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        screen.send("Input.dispatchDragEvent", {"type": kind, "x": 900, "y": 300, "data": data})
    expect(tab.locator("#demand-words")).to_contain_text("6 lines of 3 SKUs")
    expect(tab.locator("#orders-file strong")).to_have_text("days")
