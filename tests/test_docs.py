"""Runs the examples in README.md and docs/, a page at a time, in an empty folder.

console  Each `$ command` is run, and the lines under it must be what a terminal shows. `...`
         stands for any text in a line, and alone on a line for any lines. `$ cat NAME` of a file
         that is not there yet creates it.
pascal   Saved as NAME.star, if its first line is `// NAME.star`. If no command names it,
         it must pass `starlang check`.
python   Run, in one namespace for the page; or saved, if its first line is `# NAME.py`.
pycon    A doctest, in the same namespace.

Other blocks are not run.
"""

import doctest
import io
import os
import re
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from starlang.cli.main import execute
from tests.host.processes import PATIENCE

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


class Reader:
    """Follows one page, as a user would."""

    def __init__(self):
        self.namespace = {"__name__": "__main__"}
        self.status = 0
        self.unused = {}

    def follow(self, text, name):
        for block in re.finditer(r"^( *)```(\w*).*\n((?:.*\n)*?)\1```$", text, re.M):
            indent, language, code = block.groups()
            place = f"{name}:{text.count(chr(10), 0, block.start()) + 1}"
            if language in ("console", "pascal", "python", "pycon"):
                getattr(self, language)(re.sub(f"(?m)^{indent}", "", code), place)
        for file, place in self.unused.items():
            assert self.run(f"starlang check {file}").endswith("no errors\n"), place

    def pascal(self, code, place):
        if named := re.match(r"// (\S+\.star)\n", code):
            save(named[1], code)
            self.unused[named[1]] = place

    def python(self, code, place):
        if named := re.match(r"# (\S+\.py)\n", code):
            save(named[1], code)
        else:
            exec(compile(code, place, "exec"), self.namespace)

    def pycon(self, code, place):
        test = doctest.DocTestParser().get_doctest(code, {}, place, place, 0)
        test.globs, report = self.namespace, io.StringIO()
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
        results = runner.run(test, out=report.write, clear_globs=False)
        assert results.attempted and not results.failed, report.getvalue() or place

    def console(self, code, place):
        before, *parts = re.split(r"(?m)^\$ ((?:.*\\\n)*.*)\n", code)
        assert parts and not before, f"{place}: a console block starts with '$ '"
        commands = [command.replace("\\\n", " ") for command in parts[::2]]
        for command, shown, following in zip(
            commands, parts[1::2], [*commands[1:], ""], strict=True
        ):
            created = re.fullmatch(r"cat (\S+)", command)
            if created and not os.path.exists(created[1]):
                save(created[1], shown)
                continue
            actual = self.run(command)
            assert matches(shown, actual), f"{place}: $ {command}\n{actual}"
            shows_failure = following == "echo $?" or re.search("(?m)^(error|failed):", shown)
            assert not self.status or shows_failure, f"{place}: $ {command} exits {self.status}"
            self.unused = {file: at for file, at in self.unused.items() if file not in command}

    def run(self, command):
        if command == "echo $?":
            status, self.status = self.status, 0
            return f"{status}\n"
        if command.startswith("starlang ") and not re.search(r"[|<>&$]", command):
            with redirect_stdout(io.StringIO()) as terminal, redirect_stderr(terminal):
                self.status = execute(shlex.split(command, comments=True)[1:])
            return terminal.getvalue()
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        done = subprocess.run(
            command,
            shell=True,
            env=os.environ | {"PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=PATIENCE,
        )
        self.status = done.returncode
        return done.stdout


def save(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def matches(shown, actual):
    def lines(text):
        return [line.rstrip() for line in text.rstrip().splitlines()]

    pattern = "".join(
        r"(?:.*\n)*?"
        if line.strip() == "..."
        else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in lines(shown)
    )
    return re.fullmatch(pattern, "".join(f"{line}\n" for line in lines(actual))) is not None


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_examples(page, empty_folder):
    Reader().follow(page.read_text(encoding="utf-8"), page.name)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_links(page):
    def prose(path):
        return re.sub(r"(?ms)^ *```.*?^ *```$", "", path.read_text(encoding="utf-8"))

    links = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub("`.*?`", "", prose(page)))
    for file, anchor in links:
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", prose(target).lower())
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]


@pytest.mark.parametrize(
    "block",
    [
        "console\n$ echo one\ntwo",
        "console\n$ echo one\none\ntwo",
        "console\n$ starlang run absent.star\n...",
        "console\nstarlang list",
        "pascal\n// broken.star\nprocedure",
        "python\nassert 1 == 2",
        "pycon\n>>> 1 + 1\n3",
    ],
)
def test_a_wrong_example_is_caught(block, empty_folder):
    with pytest.raises(AssertionError):
        Reader().follow(f"```{block}\n```\n", "page")
