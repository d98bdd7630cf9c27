"""The VS Code extension, and the manual's lines for Neovim."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from starlang.lang.operations import BUILT_IN_NAMES, TABLE_FUNCTIONS
from starlang.lang.stop import KEYWORDS
from starlang.report.lexer import classified
from tests.host.processes import PATIENCE

ROOT = Path(__file__).parents[2]
EXTENSION = ROOT / "editors" / "vscode"
KINDS = {
    "comment": "comment",
    "meta.preprocessor": "comment",
    "keyword.operator": "",
    "keyword": "keyword",
    "constant.language": "keyword",
    "storage.type": "type",
    "support.function": "builtin",
    "entity.name.function": "builtin",
    "string": "literal",
    "constant.numeric": "literal",
    "": "",
}

needs_npm = pytest.mark.skipif(
    not (EXTENSION / "node_modules").is_dir(), reason="run `npm install` in editors/vscode"
)


def by_character(pieces):
    return [(kind, char) for kind, text in pieces for char in text if not char.isspace()]


@needs_npm
def test_the_grammar_colours_the_bundled_programs_as_pygments_does(tmp_path):
    (words := tmp_path / "words.star").write_text(
        "".join(
            f"{word}(x{word}, {word}s);\n"
            for word in [*BUILT_IN_NAMES, *TABLE_FUNCTIONS, *KEYWORDS]
        )
    )
    files = [*ROOT.glob("programs/**/*.star"), *ROOT.glob("stdlib/**/*.star"), words]
    files.append(ROOT / "tests/language/source/as_printed.star")
    found = json.loads(subprocess.check_output(["node", EXTENSION / "tokens.js", *files]))
    assert len(found) > 25
    for file, tokens in zip(files, found, strict=True):
        pieces = [(KINDS[next(filter(scope.startswith, KINDS))], text) for scope, text in tokens]
        assert by_character(pieces) == by_character(classified(file.read_text("utf-8"))), file


@needs_npm
def test_the_extension_packs(tmp_path):
    command = ["npm", "run", "package", "--", "--out", tmp_path / "a.vsix"]
    subprocess.run(command, cwd=EXTENSION, check=True, capture_output=True)
    names = zipfile.ZipFile(tmp_path / "a.vsix").namelist()
    for needed in ("extension.js", "star.tmLanguage.json", "node_modules/vscode-jsonrpc/node.js"):
        assert f"extension/{needed}" in names


def has_neovim():
    check = ["nvim", "--clean", "--headless", "+if !has('nvim-0.11') | cquit | endif", "+quit"]
    return shutil.which("nvim") and subprocess.run(check, capture_output=True).returncode == 0


@pytest.mark.skipif(not has_neovim(), reason="Neovim 0.11 or later is not installed")
def test_neovim_with_the_manuals_settings(tmp_path):
    [settings] = re.findall(
        r"(?s)```lua\n(.*?)```", (ROOT / "docs/workbench.md").read_text("utf-8")
    )
    (tmp_path / "a.star").write_text(
        "procedure P(var X: slice); var Y: slice;\nbegin { 😀 } X := Y end;\n"
        "// test:\n// expect X = 0\n",
        "utf-8",
    )
    (tmp_path / "try.lua").write_text(f"""{settings}
        vim.cmd.edit("a.star")
        vim.wait({1000 * PATIENCE}, function() return #vim.diagnostic.get(0) > 0 end)
        vim.cmd.write()
        vim.wait({1000 * PATIENCE}, function() return #vim.lsp.inlay_hint.get() > 0 end)
        local hint = vim.lsp.inlay_hint.get()[1].inlay_hint
        io.write(vim.json.encode({{ vim.diagnostic.get(0)[1].col, hint.label }}))
    """)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    env = os.environ | {"PATH": path, "XDG_STATE_HOME": str(tmp_path)}
    shown = subprocess.check_output(["nvim", "--clean", "-l", "try.lua"], cwd=tmp_path, env=env)
    assert json.loads(shown) == [len("begin { 😀 } X := ".encode()), "1"]
