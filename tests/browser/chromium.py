"""Headless Chromium, showing a replay page or the page of `make web`."""
import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from harness import TIMEOUT

FLAGS = ("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update")


class Browser(webdriver.Chrome):
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS:
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")  # Chromium won't start as root without it.
        super().__init__(service=Service(shutil.which("chromedriver")), options=options)
        self.set_script_timeout(TIMEOUT)

    def visit(self, path, fragment="", size=(1280, 720), scale=1):
        self.get("about:blank")
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": size[0], "height": size[1], "deviceScaleFactor": scale, "mobile": False})
        self.get(path.as_uri() + fragment)

    def open_replay(self, path, *where, **how):
        self.visit(path, *where, **how)
        self.until(lambda: self.value("!!window.replay || !!document.querySelector('.failure')"))
        self.settle()

    def until(self, condition):
        WebDriverWait(self, TIMEOUT, 0.02).until(lambda _: condition())

    def settle(self):
        """Wait until the page has drawn what it was asked to."""
        self.execute_async_script(
            "requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")

    def value(self, expression):
        return self.execute_script(f"return {expression}")

    def find(self, selector):
        return self.find_element(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return self.find(selector).text

    def press(self, *keys):
        self.switch_to.active_element.send_keys(*keys)
        self.settle()

    def click(self, selector):
        self.find(selector).click()
        self.settle()

    def drag(self, selector, start, end=None):
        """Press and release the mouse, at places measured from an element's top left corner."""
        corner = self.find(selector).rect
        for kind, (x, y) in (("mousePressed", start), ("mouseMoved", end or start),
                             ("mouseReleased", end or start)):
            self.execute_cdp_cmd("Input.dispatchMouseEvent", {
                "type": kind, "x": corner["x"] + x, "y": corner["y"] + y, "button": "left",
                "clickCount": 1})
        self.settle()
