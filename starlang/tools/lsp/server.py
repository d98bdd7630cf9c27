"""The protocol's messages, and when files are checked and measured."""

import asyncio
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol
from pygls.uris import to_fs_path

from starlang.lang.loading import collector_paused
from starlang.study.cases.comments import find_cases
from starlang.tools.lsp.answers import Answers
from starlang.tools.lsp.costs import Costs, measure
from starlang.tools.lsp.document import Document

# Long enough to read the edits that queued up during a check, so that only the last is checked.
_SETTLING_SECONDS = 0.002
_BEFORE_INITIALIZE = types.ResponseError(
    types.ErrorCodes.ServerNotInitialized, "the first request must be 'initialize'"
)
_AFTER_SHUTDOWN = types.ResponseError(types.ErrorCodes.InvalidRequest, "the server has shut down")


class _Protocol(LanguageServerProtocol):
    exit_status = 0
    _has_begun = False

    def handle_message(self, message: Any) -> None:
        """pygls loses the status of `exit`, and does not refuse a request that is out of turn."""
        method = getattr(message, "method", None)
        self._has_begun |= method == types.INITIALIZE
        if method == types.EXIT:
            self.exit_status = int(not self._shutdown)
        elif method and hasattr(message, "id") and (self._shutdown or not self._has_begun):
            error = _AFTER_SHUTDOWN if self._shutdown else _BEFORE_INITIALIZE
            self._send_response(message.id, error=error)
            return
        super().handle_message(message)

    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls drops a request that it cannot read, which leaves the editor waiting."""
        try:
            return super().structure_message(data)
        except JsonRpcException as error:
            if "method" in data and isinstance(data.get("id"), int | str):
                self._send_response(data["id"], error=error.to_response_error())
            raise


class StarServer(LanguageServer):
    protocol: _Protocol

    def __init__(self) -> None:
        whole = types.TextDocumentSyncKind.Full
        super().__init__("starlang", version("starlang"), whole, protocol_cls=_Protocol)
        self.checked: dict[str, Answers] = {}
        self.costs: dict[str, Costs] = {}
        self.measuring: dict[str, asyncio.Task[None]] = {}

    @collector_paused()  # Until the editor has its answer.
    def answers(self, uri: str, afresh: bool = False) -> Answers | None:
        """Checks an open file, and publishes what is wrong with it, if it has changed."""
        opened = next((d for d in self.workspace.text_documents.values() if d.uri == uri), None)
        if opened is None:
            return None
        old = self.checked.get(uri)
        if afresh or old is None or old.document.typed != opened.source:
            earlier = old.document if old else None
            # pygls would take the host localhost for the name of a network share.
            path = to_fs_path(re.sub("(?i)^file://localhost/", "file:///", uri)) or opened.path
            document = Document(Path(path).absolute(), opened.source, earlier)
            encoding = types.PositionEncodingKind(self.workspace.position_encoding).value
            self.checked[uri] = Answers(uri, document, encoding)
            found = self.checked[uri].diagnostics()
            self.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(uri, found, opened.version)
            )
        return self.checked[uri]

    def start_measuring(self, uri: str, document: Document) -> None:
        async def work(case_line: int) -> None:
            self.costs[uri] = await measure(document.path, case_line)
            self.refresh_hints()

        if any(each.severity == "error" for each in document.diagnostics):
            return
        for case in find_cases(document.parsed.units[0])[:1]:
            self.measuring[uri] = asyncio.create_task(work(case.span.line))

    def forget_costs(self, uri: str) -> None:
        if task := self.measuring.pop(uri, None):
            task.cancel()
        if self.costs.pop(uri, None):
            self.refresh_hints()

    def hover_format(self) -> types.MarkupKind:
        """The one that the editor likes best. Plain text, unless it says."""
        offered = self.client_capabilities.text_document
        formats = offered and offered.hover and offered.hover.content_format
        return types.MarkupKind(formats[0]) if formats else types.MarkupKind.PlainText

    def refresh_hints(self) -> None:
        workspace = self.client_capabilities.workspace
        if workspace and workspace.inlay_hint and workspace.inlay_hint.refresh_support:
            self.workspace_inlay_hint_refresh(None)


server = StarServer()


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def opened(params: types.DidOpenTextDocumentParams) -> None:
    server.answers(params.text_document.uri, afresh=True)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
async def changed(params: types.DidChangeTextDocumentParams) -> None:
    server.forget_costs(params.text_document.uri)
    await asyncio.sleep(_SETTLING_SECONDS)
    server.answers(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
async def saved(params: types.DidSaveTextDocumentParams) -> None:
    # Units are read from disk, so any open file may have changed its meaning, and its costs.
    saved = server.checked.get(params.text_document.uri)
    for uri, old in list(server.checked.items()):
        is_stale = saved and uri in server.measuring and old.document.uses(saved.document.path)
        answers = server.answers(uri, afresh=True)
        if answers and (old is saved or is_stale):
            server.forget_costs(uri)
            server.start_measuring(uri, answers.document)


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def closed(params: types.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    server.forget_costs(uri)
    server.checked.pop(uri, None)
    server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))


@server.feature(types.TEXT_DOCUMENT_HOVER)
def hover(params: types.HoverParams) -> types.Hover | None:
    answers = server.answers(params.text_document.uri)
    costs = server.costs.get(params.text_document.uri)
    return answers.hover(params.position, costs, server.hover_format()) if answers else None


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def definition(params: types.DefinitionParams) -> types.Location | None:
    answers = server.answers(params.text_document.uri)
    return answers.definition(params.position) if answers else None


@server.feature(types.TEXT_DOCUMENT_COMPLETION)
def completion(params: types.CompletionParams) -> list[types.CompletionItem] | None:
    answers = server.answers(params.text_document.uri)
    return answers.completions(params.position) if answers else None


@server.feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, types.SignatureHelpOptions(["(", ","]))
def signature_help(params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    answers = server.answers(params.text_document.uri)
    return answers.signatures(params.position) if answers else None


@server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
def inlay_hints(params: types.InlayHintParams) -> list[types.InlayHint] | None:
    answers = server.answers(params.text_document.uri)
    return answers.hints(params.range, server.costs.get(answers.uri)) if answers else None
