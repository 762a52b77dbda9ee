"""One whole job in a stock Firefox. Playwright cannot drive that, so this uses Mozilla's own Marionette client."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.web.conftest import PATIENCE, until
from tests.web.test_at_work import RACK, orders, stock
from tests.web.visiting import rows_of

PREFERENCES = """
user_pref("marionette.port", 0);
user_pref("browser.download.folderList", 2);
user_pref("browser.download.dir", {downloads});
user_pref("browser.download.alwaysOpenPanel", false);
user_pref("browser.shell.checkDefaultBrowser", false);
user_pref("network.proxy.type", 0);
user_pref("network.dns.disabled", true);
user_pref("fission.autostart", false);
"""


class Firefox:
    """What a planner does, in Marionette's terms."""

    def __init__(self, client):
        self.client = client

    def find(self, selector):
        return until(lambda: self.client.find_elements("css selector", selector))[0]

    def settled(self, selector):
        """Marionette does not wait for an element to stop moving, so wait for the reply that may move it."""
        self.find(".stage[aria-busy=false]")
        return self.find(selector)

    def click(self, selector):
        self.settled(selector).click()

    def enter(self, key, text):
        """Type over the old text. Marionette's `clear` sends no input event, so the page would put that text back."""
        box = self.settled(f'[id="{key}"]')
        self.client.execute_script("arguments[0].focus(); arguments[0].select()", [box])
        self.client.actions.sequence("key", "keyboard").send_keys(text).perform()
        assert box.get_property("value") == text

    def text_with(self, selector, part):
        """Waits until the element's text holds this part."""
        script = "return document.querySelector(arguments[0])?.textContent ?? ''"
        return until(lambda: part in (text := self.client.execute_script(script, [selector])) and text)

    def download(self, selector, name):
        self.click(selector)
        path = Path("downloads", name)
        until(lambda: path.exists() and path.stat().st_size and not list(path.parent.glob("*.part")))
        return path


@pytest.fixture
def firefox(tmp_path):
    program = shutil.which("firefox-esr") or shutil.which("firefox")
    if program is None and not os.environ.get("RACKZONE_TEST_ALL"):
        pytest.skip("no Firefox is on the PATH, so the page is not tested in it")
    from marionette_driver.marionette import Marionette

    profile, downloads = tmp_path / "profile", tmp_path / "downloads"
    for folder in (profile, downloads):
        folder.mkdir()
    (profile / "user.js").write_text(PREFERENCES.format(downloads=json.dumps(str(downloads))))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    environment = os.environ | {"HOME": str(tmp_path), "MOZ_HEADLESS_WIDTH": "1440", "MOZ_HEADLESS_HEIGHT": "1000"}
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            told = profile / "MarionetteActivePort"  # Firefox takes any free port, and writes it here
            port = int(until(lambda: told.exists() and told.read_text().strip()))
            client = Marionette("127.0.0.1", port, socket_timeout=PATIENCE)
            client.start_session()
            yield Firefox(client)
            client.delete_session()
        finally:
            process.terminate()


def test_from_the_aisle_to_the_move_list(firefox, server, cli):
    Path("lines.csv").write_bytes(orders(3))
    Path("stock.csv").write_bytes(stock())
    firefox.client.navigate(server.address)
    firefox.text_with("#gain", "%")
    for key, text in RACK.items():
        firefox.enter(key, text)
    firefox.text_with("#rack", "480 slots")
    firefox.text_with("#figures:not(.behind) #gain", "%")
    firefox.click("#controller [value=turn-away]")
    assert firefox.find("#controller [value=turn-away]").is_selected()
    firefox.click("[data-step=orders]")
    firefox.find("#Choose-orders").send_keys(str(Path("lines.csv").absolute()))
    firefox.text_with("#demand-words", "3,360 lines")

    firefox.click("#optimise")
    assert "zones: about" in firefox.text_with("#answer .lead", "totes/h")
    before = int(firefox.find("#size-0-0").get_property("value"))
    pointer = firefox.client.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
    pointer.pointer_move(0, 0, origin=firefox.find(".knob")).pointer_down()
    pointer.pointer_move(60, 0, origin="pointer").pointer_up().perform()
    assert int(firefox.find("#size-0-0").get_property("value")) > before
    firefox.text_with("#over-best", "%")

    firefox.click("[data-step~=moves]")
    firefox.click("#uses label:has([value=moves])")
    firefox.find("#Choose-stock").send_keys(str(Path("stock.csv").absolute()))
    firefox.text_with("#decoded", "does not fit")
    for key, text in {"rack.location_code": "T{tier}.{column:02}{side}", "rack.side_codes": "A, B"}.items():
        firefox.enter(key, text)
    firefox.enter("most-moves", "25")
    firefox.text_with("#moves[aria-busy=false] .lead", "25 moves")
    listed = rows_of(firefox.download('#moves [aria-label="Download moves.csv"]', "moves.csv"))
    firefox.download("#save", "aisle.toml").replace("aisle.toml")
    assert cli("reslot aisle.toml --moves 25 --out moves").code == 0
    assert len(listed) == 25 and listed == rows_of(Path("moves/moves.csv"))
    assert not firefox.find("#trouble").is_displayed()
