import re
import tomllib
from pathlib import Path

from starlang.base.extras import PACKAGES


def test_the_advice_names_the_packages_of_the_extras():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    needs = [need for name in extras.keys() - {"dev", "bench"} for need in extras[name]]
    assert {re.split("[>;]", need)[0] for need in needs} == {*" ".join(PACKAGES.values()).split()}
