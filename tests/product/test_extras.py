import re
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from starlang.base.extras import PACKAGES, how_to_install
from starlang.cli.main import execute

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]


def test_the_advice_names_the_packages_of_the_extras():
    extras = PROJECT["optional-dependencies"]
    needs = [need for name in extras.keys() - {"dev", "bench"} for need in extras[name]]
    assert {re.split("[>;]", need)[0] for need in needs} == {*" ".join(PACKAGES.values()).split()}


def test_the_bundled_programs_pass_their_cases_without_the_extras(monkeypatch, capsys):
    for module in PACKAGES:
        monkeypatch.setitem(sys.modules, module, None)
    assert execute(["test", "--engine", "interp"]) == 0, capsys.readouterr()


@pytest.mark.parametrize(
    ("platform", "python", "command"),
    [
        ("linux", "/my env/python", "'/my env/python' -m pip install pygls"),
        ("win32", r"C:\env\python.exe", r"C:\env\python.exe -m pip install pygls"),
        (
            "win32",
            r"C:\My env\python.exe",
            r'"C:\My env\python.exe" -m pip install pygls (in PowerShell, put & before it)',
        ),
    ],
)
def test_the_advice_is_quoted_for_the_platforms_shell(monkeypatch, platform, python, command):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        patch.setattr(sys, "executable", python)
        advice = how_to_install("pygls")
    assert advice == f"Install it with: {command}"


@pytest.mark.parametrize(
    ("platform", "machine", "python", "versions"),
    [
        ("darwin", "x86_64", "3.13", ["0.45.1", "0.62.1"]),
        ("darwin", "x86_64", "3.14", []),
        ("darwin", "arm64", "3.14", ["0.45.1", "0.46.0", "0.62.1", "0.63.0"]),
        ("linux", "x86_64", "3.11", ["0.45.1", "0.46.0", "0.62.1", "0.63.0"]),
    ],
)
def test_an_intel_mac_gets_the_last_compilers_with_wheels(platform, machine, python, versions):
    system = {"sys_platform": platform, "platform_machine": machine, "python_version": python}
    offered = {"llvmlite": ["0.45.1", "0.46.0"], "numba": ["0.62.1", "0.63.0"]}
    needs = [need for need in map(Requirement, PROJECT["dependencies"]) if need.name in offered]
    needs = [need for need in needs if need.marker.evaluate(system)]
    assert [v for need in needs for v in need.specifier.filter(offered[need.name])] == versions
