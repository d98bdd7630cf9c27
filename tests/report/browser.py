"""Headless Chromium and Firefox, for the tests of the pages and for the manual's picture."""

import json
import os
import shutil


def find_chromium():
    """The paths of the browser and its driver, or None if either is missing."""
    names = ("chromium", "chromium-browser", "google-chrome")
    browser = next(filter(None, map(shutil.which, names)), None)
    driver = shutil.which("chromedriver")
    return (browser, driver) if browser and driver else None


def open_chromium(width=1280, height=720):
    from selenium import webdriver

    browser, driver = find_chromium()
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    for argument in (
        "--headless=new",
        "--disable-dev-shm-usage",
        "--disable-background-networking",
    ):
        options.add_argument(argument)
    if os.path.exists("/.dockerenv") or os.geteuid() == 0 or os.environ.get("CI"):
        options.add_argument("--no-sandbox")  # Containers seldom allow Chromium's own.
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    # Given the driver's path, Selenium downloads nothing.
    chromium = webdriver.Chrome(options, webdriver.ChromeService(driver))
    resize(chromium, width, height)
    return chromium


def find_firefox():
    """The paths of the browser and its driver, or None if either is missing."""
    browser = shutil.which("firefox-esr") or shutil.which("firefox")
    driver = shutil.which("geckodriver")
    return (browser, driver) if browser and driver else None


def open_firefox():
    from selenium import webdriver

    browser, driver = find_firefox()
    options = webdriver.FirefoxOptions()
    options.binary_location = browser
    for argument in ("--headless", "--width=1280", "--height=800"):
        options.add_argument(argument)
    return webdriver.Firefox(options, webdriver.FirefoxService(driver))


def prefer_scheme(chromium, scheme):
    features = [{"name": "prefers-color-scheme", "value": scheme}]
    chromium.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})


def resize(chromium, width, height):
    metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    chromium.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)


def requests_made(chromium):
    """The address of everything asked for since the last call."""
    events = [json.loads(entry["message"])["message"] for entry in chromium.get_log("performance")]
    return [
        event["params"]["request"]["url"]
        for event in events
        if event["method"] == "Network.requestWillBeSent"
    ]


class Page:
    def __init__(self, browser):
        self.browser = browser

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.browser.execute_script(script, selector)

    def text(self, selector):
        return "".join(self.texts(selector))

    def bits(self, name, which=""):
        return self.text(f"[data-name='{name}'] .bit{which}")

    def values(self, name):
        return self.texts(f"[data-name='{name}'] .rows .decimal")

    def ask(self, expression):
        return self.browser.execute_script(f"return {expression}")

    def press(self, *keys):
        from selenium.webdriver import ActionChains

        ActionChains(self.browser).send_keys(*keys).perform()

    def lights(self, name, kind):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.dataset.part)"
        return self.browser.execute_script(script, f"[data-name='{name}'] .{kind}")

    def is_in_sight(self, selector, panel="#memory"):
        inner, outer = self.find(selector).rect, self.find(panel).rect
        sides = [("x", "width"), ("y", "height")]
        return all(
            -1 <= inner[at] - outer[at] <= outer[size] - inner[size] + 1 for at, size in sides
        )

    @property
    def state(self):
        return self.text(".next"), self.text("#microsteps")
