"""`pytest --star`. Every pytest run loads this file, so it imports nothing until asked."""

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    help = "collect the '// test:' cases of .star files"
    parser.getgroup("starlang").addoption("--star", action="store_true", help=help)


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("star"):
        config.pluginmanager.import_plugin("starlang.tools.pytest_cases")
