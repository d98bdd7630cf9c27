"""Makes docs/trace.png. From the project's root: python -m docs.trace_picture"""

import io
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from selenium.webdriver import ActionChains, Keys

from starlang.cli.main import execute
from tests.report.browser import find_chromium, open_chromium

# The third pass of the main loop, as it is about to add a distance to the arcs.
KEYS = "nnn" + Keys.RIGHT * 5


def main() -> None:
    if find_chromium() is None:
        raise SystemExit("the picture needs Chromium and chromedriver")
    with TemporaryDirectory() as folder, open_chromium(1280, 720) as chromium:
        page = Path(folder) / "trace.html"
        if status := execute(["trace", "dijkstra.star", "--output", str(page)]):
            raise SystemExit(status)
        chromium.get(page.as_uri())
        ActionChains(chromium).send_keys(KEYS).perform()
        picture = Image.open(io.BytesIO(chromium.get_screenshot_as_png())).convert("RGB")
    few_colours = picture.quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    few_colours.save(Path(__file__).with_name("trace.png"), optimize=True)


if __name__ == "__main__":
    main()
