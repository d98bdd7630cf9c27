import pytest

from tests.report.browser import (
    Page,
    find_chromium,
    open_chromium,
    prefer_scheme,
    requests_made,
    resize,
)


@pytest.fixture(scope="session")
def chromium():
    if find_chromium() is None:
        pytest.skip("Chromium and chromedriver are not installed")
    with open_chromium() as browser:
        yield browser


@pytest.fixture
def visit(cli, chromium, tmp_path):
    """Open the page that a command writes. It must log nothing and fetch nothing."""
    path = tmp_path / "page.html"

    def open_page(*arguments, status=0, width=1280, scheme="light"):
        outcome = cli(*arguments, "--output", path)
        assert outcome.status == status, outcome.err
        chromium.get("about:blank")
        resize(chromium, width, 720)
        prefer_scheme(chromium, scheme)
        requests_made(chromium)
        chromium.get(path.as_uri())
        return Page(chromium)

    yield open_page
    assert chromium.get_log("browser") == []
    assert [url for url in requests_made(chromium) if url != "data:,"] == [path.as_uri()]


@pytest.fixture
def trace(visit, tmp_path):
    def open_trace(text, *flags, status=0):
        (program := tmp_path / "p.star").write_text(text, encoding="utf-8")
        return visit("trace", program, *flags, status=status)

    return open_trace
