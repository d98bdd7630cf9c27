import re
import sys
import tomllib
from pathlib import Path

from starlang.base.extras import PACKAGES
from starlang.cli.main import execute


def test_the_advice_names_the_packages_of_the_extras():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    needs = [need for name in extras.keys() - {"dev", "bench"} for need in extras[name]]
    assert {re.split("[>;]", need)[0] for need in needs} == {*" ".join(PACKAGES.values()).split()}


def test_the_bundled_programs_pass_their_cases_without_the_extras(monkeypatch, capsys):
    for module in PACKAGES:
        monkeypatch.setitem(sys.modules, module, None)
    assert execute(["test", "--engine", "interp"]) == 0, capsys.readouterr()
