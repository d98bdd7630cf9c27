"""The language server, in a process of its own, driven by pytest-lsp's client."""

import asyncio
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import pytest_lsp
from lsprotocol import types
from pygls.uris import to_fs_path

from starlang.tools.lsp import costs
from starlang.tools.lsp.document import Document
from tests.host.processes import PATIENCE

SERVER = [sys.executable, "-P", "-m", "starlang", "lsp"]
PATIENT_SERVER = [
    *(sys.executable, "-P", "-c"),
    f"from starlang.tools.lsp import costs; costs.MAX_SECONDS = {PATIENCE}\n"
    "from starlang.cli.main import main; main()",
    "lsp",
]
SOURCE = """\
uses arithmetic;
// Counts the least rows.
procedure LEAST(T: table; var count: integer);
var X: slice(T); Z: slice;  // 😀 the candidates
begin
  SET(X);
  { 😀\f } MIN(T, X, Z);
  count := NUMB(Z)
end;
// test: --set T=01,11,01
// expect count = 2
"""


@pytest_lsp.fixture(
    scope="module", config=pytest_lsp.ClientServerConfig(server_command=PATIENT_SERVER)
)
async def client(lsp_client: pytest_lsp.LanguageClient):
    @lsp_client.feature(types.WORKSPACE_INLAY_HINT_REFRESH)
    def refresh(params):
        lsp_client.refreshed.set()

    lsp_client.refreshed = asyncio.Event()
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    capabilities.workspace.inlay_hint = types.InlayHintWorkspaceClientCapabilities(True)
    await lsp_client.initialize_session(types.InitializeParams(capabilities))
    yield
    await lsp_client.shutdown_session()


class Editor:
    """One file in the client. Columns count UTF-16 units, as in VS Code."""

    def __init__(self, client, path):
        self.client, self.path, self.version = client, path, 0
        self.id = types.TextDocumentIdentifier(path.as_uri())

    async def type(self, text):
        self.text, uri = text, self.id.uri
        self.version += 1
        self.client.diagnostics.pop(uri, None)
        if self.version == 1:
            item = types.TextDocumentItem(uri, "star", 1, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            version = types.VersionedTextDocumentIdentifier(self.version, uri)
            change = types.TextDocumentContentChangeWholeDocument(text)
            params = types.DidChangeTextDocumentParams(version, [change])
            self.client.text_document_did_change(params)
        async with asyncio.timeout(PATIENCE):
            while uri not in self.client.diagnostics:
                await asyncio.sleep(0.002)
        return self.client.diagnostics[uri]

    def after(self, text):
        before = self.text[: self.text.index(text) + len(text)]
        column = len(before.rpartition("\n")[2].encode("utf-16-le")) // 2
        return types.Position(before.count("\n"), column)

    async def ask(self, method, after):
        params = types.METHOD_TO_TYPES[f"textDocument/{method}"][2]
        asked = params(text_document=self.id, position=self.after(after))
        return await self.client.protocol.send_request_async(f"textDocument/{method}", asked)

    async def save(self):
        self.path.write_text(self.text, "utf-8")
        self.client.refreshed.clear()
        self.client.text_document_did_save(types.DidSaveTextDocumentParams(self.id))
        await asyncio.wait_for(self.client.refreshed.wait(), PATIENCE)

    async def hints(self):
        everything = types.Range(types.Position(0, 0), types.Position(999, 0))
        params = types.InlayHintParams(self.id, everything)
        hints = await self.client.text_document_inlay_hint_async(params)
        return {hint.position.line + 1: hint.label for hint in hints}


@pytest.fixture
def editor(client, tmp_path):
    return Editor(client, tmp_path / "least ä.star")


def marked(text, range):
    line = text.split("\n")[range.start.line].encode("utf-16-le")
    return line[2 * range.start.character : 2 * range.end.character].decode("utf-16-le")


@pytest.mark.parametrize(
    ("old", "new", "place", "words", "severity"),
    [
        ("X, Z)", "X, Zed)", "Zed", "unknown name 'Zed'", 1),
        ("SET(X);", "", "X", "before anything is written", 2),
        ("arithmetic", "arithmetik", "arithmetik", "Did you mean 'arithmetic'?", 1),
        ("uses arithmetic;", "{$pez 3}", "{$pez 3}", "directive", 1),
        ("// expect count = 2", "// expect", "// expect", "cannot read this expectation", 1),
        ("NUMB(Z)", "NUMB(Z) 😀", "😀", "😀", 1),
    ],
)
async def test_faults_come_and_go_as_you_type(editor, old, new, place, words, severity):
    assert not await editor.type(SOURCE)
    [found] = await editor.type(SOURCE.replace(old, new))
    assert (marked(editor.text, found.range), found.severity) == (place, severity)
    assert words in found.message
    assert not await editor.type(SOURCE.replace("\n", "\r\n"))


async def test_a_fault_in_a_unit_is_shown_at_its_use(editor, tmp_path):
    (tmp_path / "mine.star").write_text("procedure P;\nbegin oops end;")
    [found] = await editor.type(SOURCE.replace("arithmetic", "arithmetic, mine"))
    assert marked(editor.text, found.range) == "mine"
    assert found.message.startswith("in mine.star, line 2: unknown name 'oops'")
    assert found.related_information[0].location.uri == (tmp_path / "mine.star").as_uri()


@pytest.mark.parametrize("text", [SOURCE, SOURCE.replace("SET(X);", "SET(X); if (")])
async def test_hover_and_definition_with_or_without_a_syntax_error(editor, text):
    await editor.type(SOURCE + " ")
    await editor.type(text)
    shown = (await editor.ask("hover", "MI")).contents.value
    assert "procedure MIN(T: unsigned; X: slice; var Z: slice)" in shown
    assert "At most 5k + 1 microsteps" in shown
    assert "1 microstep" in (await editor.ask("hover", "NUM")).contents.value
    shown = (await editor.ask("hover", "MIN(T, X")).contents.value
    assert "X: slice(T)" in shown and "the candidates" in shown
    assert await editor.ask("hover", "// expect cou") is None

    found = await editor.ask("definition", "MI")
    library = Path(to_fs_path(found.uri))
    assert (library.name, marked(library.read_text("utf-8"), found.range)) == ("basic.star", "MIN")
    assert (await editor.ask("definition", "uses ar")).uri.endswith("stdlib/arithmetic.star")
    found = await editor.ask("definition", "NUMB(Z")
    assert (found.uri, found.range.end) == (editor.id.uri, editor.after("slice(T); Z"))


async def test_completion_and_signatures_in_a_file_that_opens_half_typed(editor):
    await editor.type(SOURCE.replace("MIN(T, X, Z);", "MATCH(T, X(1), "))
    items = await editor.ask("completion", "X(1), ")
    labels = [item.label for item in sorted(items, key=lambda item: item.sort_text)]
    assert labels[:4] == ["T", "count", "X", "Z"]
    assert {"LEAST", "TOTAL", "MIN", "FND", "while", "slice", "unsigned", "WRAP"} <= set(labels)
    assert "signed" in [item.label for item in await editor.ask("completion", "uses ")]
    assert not await editor.ask("completion", "// Counts")

    for after, parameter in [("X(1), ", "v: word"), ("T, X(", "X: slice"), ("SET(", "X")]:
        help = await editor.ask("signatureHelp", after)
        [form] = help.signatures
        assert form.label[slice(*form.parameters[help.active_parameter].label)] == parameter
    assert await editor.ask("signatureHelp", "SET(X);") is None


async def test_a_save_shows_each_lines_microsteps_until_the_next_edit(editor):
    await editor.type(SOURCE)
    assert await editor.hints() == {}
    await editor.save()
    # MIN: a move, and then for each of two columns 4, and 1 more for the first.
    assert await editor.hints() == {6: "1", 7: "10", 8: "1", 10: "12 microsteps"}
    assert "10 microsteps in 1 call" in (await editor.ask("hover", "MI")).contents.value
    await editor.type("\n" + SOURCE)
    assert await editor.hints() == {}


async def test_a_saved_unit_changes_the_microsteps_of_the_files_that_use_it(editor):
    unit = Editor(editor.client, editor.path.with_name("flips.star"))
    unit.path.write_text("procedure FLIP(var X: slice); begin X := not X end;")
    await editor.type(SOURCE.replace("arithmetic", "flips").replace("SET(X)", "SET(X); FLIP(Z)"))
    await editor.save()
    assert (await editor.hints())[10] == "13 microsteps"
    await unit.type("procedure FLIP(var X: slice); begin X := not not not X end;")
    await unit.save()
    async with asyncio.timeout(PATIENCE):
        while not (hints := await editor.hints()):
            await asyncio.sleep(0.05)
    assert hints[10] == "15 microsteps"


async def test_an_endless_case_meets_the_step_limit(editor):
    endless = SOURCE.replace("SET(X);", "SET(X); while true do count := 1;")
    await editor.type(endless.replace("test:", "test: --max-steps 999999999999"))
    await editor.save()
    assert await editor.hints() == {10: "the run passed --max-steps 1000000"}


async def test_no_python_file_is_run(tmp_path, monkeypatch):
    for name in ("numpy.py", "mine.py"):
        (tmp_path / name).write_text("open('ran', 'w')")
    (tmp_path / "a.star").write_text(SOURCE.replace("test:", "test: --algebra mine.py"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(costs, "MAX_SECONDS", PATIENCE)
    [(line, label)] = (await costs.measure(tmp_path / "a.star", 10)).lines
    assert (line, "unknown algebra" in label) == (10, True)
    assert not (tmp_path / "ran").exists()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
async def test_a_case_that_waits_for_ever_is_ended(tmp_path, monkeypatch):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "a.star").write_text(SOURCE.replace("01,11,01", "@pipe"))
    monkeypatch.setattr(costs, "MAX_SECONDS", 0.5)
    found = await costs.measure(tmp_path / "a.star", 10)
    assert found.lines == [(10, "stopped after 0.5 seconds")]


async def test_every_stage_of_typing_gets_answers(editor):
    for end in range(1, len(SOURCE), 5):
        await editor.type(SOURCE[:end])
        for method in ("hover", "definition", "signatureHelp"):
            await editor.ask(method, editor.text)
    [found] = await editor.type("x" * 1_000_001)
    assert "too large" in found.message
    assert not await editor.type(SOURCE)


def request(id, method, params=None):
    head = {"jsonrpc": "2.0", "method": method} | ({"id": id} if id else {})
    return json.dumps(head | {"params": params}).encode()


def converse(*bodies):
    """The server's status, and its replies by id. Its last notification has the id None."""
    sent = b"".join(b"stray\r\nContent-Length: %d\r\n\r\n%s" % (len(b), b) for b in bodies)
    done = subprocess.run(SERVER, input=sent, capture_output=True, timeout=PATIENCE)
    frames = [frame.partition(b"\r\n\r\n")[2] for frame in done.stdout.split(b"Content-Length")]
    return done.returncode, {each.get("id"): each for each in map(json.loads, frames[1:])}


def test_a_plain_client_that_names_its_host_and_leaves_without_shutdown(tmp_path):
    (tmp_path / "mine.star").write_text("// Does *nothing*.\nprocedure Q; begin end;")
    uri = (tmp_path / "p.star").as_uri().replace("file://", "file://localhost")
    text = "uses mine; procedure P; begin Q end;"
    file = {"uri": uri, "languageId": "star", "version": 1, "text": text}
    at_q = {"textDocument": file, "position": {"line": 0, "character": text.index("Q")}}
    status, replies = converse(
        request(1, "initialize", {"capabilities": {}}),
        request(None, "textDocument/didOpen", {"textDocument": file}),
        request(2, "textDocument/hover", at_q),
        request(None, "exit"),
    )
    assert replies[None]["params"] == {"uri": uri, "diagnostics": [], "version": 1}
    plain = {"kind": "plaintext", "value": "procedure Q\nDoes *nothing*."}
    assert (replies[2]["result"]["contents"], status) == (plain, 1)


def test_malformed_and_untimely_requests_get_errors_and_do_not_end_the_server():
    file = {"uri": "untitled:1", "languageId": "star", "version": 1, "text": "\ud83d\0 begin"}
    far = {"textDocument": file, "position": {"line": 99, "character": 99}}
    status, replies = converse(
        request(7, "textDocument/hover", far),
        request(1, "initialize", {"capabilities": {}}),
        *(b"{", b"[]", b"null", b"\xff\xfe\xfd", b'{"jsonrpc": "2.0"}', b"[" * 100_000),
        request(2, "textDocument/hover", {"position": "here"}),
        request(3, "no/such/method", {}),
        request(4, "textDocument/hover", far),
        request(None, "textDocument/didOpen", {"textDocument": file}),
        request(5, "textDocument/completion", far),
        request(6, "shutdown", None),
        request(8, "textDocument/hover", far),
        request(None, "exit"),
    )
    codes = [replies[id]["error"]["code"] for id in (2, 3, 7, 8)]
    assert codes == [-32602, -32601, -32002, -32600]
    assert replies[4]["result"] is replies[6]["result"] is None
    assert "MIN" in [item["label"] for item in replies[5]["result"]]
    assert status == 0


@pytest.mark.parametrize(
    "name", ["stdlib/basic", "stdlib/algebras/widest", "programs/paths/jordan"]
)
def test_a_bundled_file_opens_clean_and_its_names_are_described(name):
    path = Path(__file__).parents[2] / f"{name}.star"
    document = Document(path, path.read_text("utf-8"))
    assert document.diagnostics == []
    names = [span for span in document.parsed.meanings if span.source is document.source]
    assert len(names) > 20
    for span in names[:: len(names) // 20]:
        assert span.text.casefold() in document.mention(span.end).descriptions[0].heading.casefold()
