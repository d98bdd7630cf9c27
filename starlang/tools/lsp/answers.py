"""What a document knows, in the protocol's terms."""

import re
from pathlib import Path

from lsprotocol import types

from starlang.base.files import bundled
from starlang.lang import syntax
from starlang.lang.loading import ALGEBRA_UNIT, bundled_programs, star_files
from starlang.lang.scopes import NOWHERE, BuiltIn
from starlang.lang.source import MOST_DIAGNOSTICS, Diagnostic, Span
from starlang.tools.lsp.costs import Costs
from starlang.tools.lsp.document import Document
from starlang.tools.lsp.positions import Positions
from starlang.tools.symbols import WORDS, Glossary, visible

_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}
_KINDS = {
    "routine": types.CompletionItemKind.Function,
    "variable": types.CompletionItemKind.Variable,
    "constant": types.CompletionItemKind.Constant,
}
_IN_USES = re.compile(r"\buses\s[\w\s,]*\Z", re.IGNORECASE)


class Answers:
    """For one version of one file."""

    def __init__(self, uri: str, document: Document, encoding: str) -> None:
        self.uri, self.document, self.encoding = uri, document, encoding
        self.positions = Positions(document.text, encoding)

    def diagnostics(self) -> list[types.Diagnostic]:
        return [self._diagnostic(each) for each in self.document.diagnostics[:MOST_DIAGNOSTICS]]

    def _diagnostic(self, found: Diagnostic) -> types.Diagnostic:
        span, related = found.span, None
        message = f"{found.message}\nhelp: {found.help}" if found.help else found.message
        if span.source.name != str(self.document.path):
            related = [types.DiagnosticRelatedInformation(self._elsewhere(span), found.message)]
            message = f"in {Path(span.source.name).name}, line {span.line}: {message}"
            span = self._use_of(Path(span.source.name).stem)
        return types.Diagnostic(
            self.positions.range(span.start, span.end),
            message,
            _SEVERITIES[found.severity],
            source="starlang",
            related_information=related,
        )

    def _use_of(self, unit: str) -> Span:
        """The `uses` that names a unit, or else the first, through which it may have come."""
        declarations = self.document.parsed.units[0].declarations
        names = [each.name for each in declarations if isinstance(each, syntax.Uses)]
        names.sort(key=lambda name: name.text.casefold() != unit.casefold())
        return names[0].span if names else NOWHERE

    def _elsewhere(self, span: Span) -> types.Location:
        # A bundled file is named from the folder that holds the library, and any other in full.
        path = bundled("stdlib").resolve().parent / span.source.name
        positions = Positions(span.source.text, self.encoding)
        return types.Location(path.as_uri(), positions.range(span.start, span.end))

    def hover(
        self, position: types.Position, costs: Costs | None, format: types.MarkupKind
    ) -> types.Hover | None:
        mention = self.document.mention(self.positions.offset(position))
        if mention is None:
            return None
        parts = []
        for each in mention.descriptions:
            if format == types.MarkupKind.Markdown:
                parts += [_fenced(each.heading, "star"), _fenced(each.remarks, "text")]
            else:
                parts += [each.heading, each.remarks]
            if costs and each.kind == "routine" and not isinstance(mention.meaning, BuiltIn):
                parts.append(costs.routines.get(getattr(mention.meaning, "name", ""), ""))
        text = types.MarkupContent(format, "\n".join(filter(None, parts)))
        return types.Hover(text, self.positions.range(mention.start, mention.end))

    def definition(self, position: types.Position) -> types.Location | None:
        mention = self.document.mention(self.positions.offset(position))
        if mention is None or isinstance(mention.meaning, BuiltIn):
            return None
        meaning = mention.meaning
        span = Span(meaning.source, 0, 0) if isinstance(meaning, syntax.Unit) else meaning.span
        if span.source is not self.document.source:
            return None if span is NOWHERE else self._elsewhere(span)
        start = self.document.current(span.start)
        return types.Location(self.uri, self.positions.range(start, start + len(span.text)))

    def completions(self, position: types.Position) -> list[types.CompletionItem]:
        document, offset = self.document, self.positions.offset(position)
        if not document.is_code(offset):
            return []
        if _IN_USES.search(document.text[max(0, offset - 500) : offset]):
            units = {*star_files(document.path.parent), *star_files(bundled("stdlib"))}
            units |= {ALGEBRA_UNIT, *bundled_programs()}
            units -= {"basic", document.path.stem}
            kind = types.CompletionItemKind.Module
            return [types.CompletionItem(name, kind=kind) for name in sorted(units)]
        glossary, items = Glossary(document.parsed), []
        for name, symbol in visible(document.scope(offset)).items():
            first = glossary.describe(name, symbol)[0]
            item = types.CompletionItem(name, kind=_KINDS[first.kind], detail=first.heading)
            item.documentation = first.remarks or None
            items.append(item)
        kind = types.CompletionItemKind.Keyword
        items += [types.CompletionItem(word, kind=kind) for word in WORDS]
        for rank, item in enumerate(items):
            item.sort_text = f"{rank:06}"
        return items

    def signatures(self, position: types.Position) -> types.SignatureHelp | None:
        call = self.document.open_call(self.positions.offset(position))
        if call is None:
            return None
        (called, argument), units, forms = call, self.positions.units, []
        for each in called.descriptions:
            places = [
                (units(each.heading[:a]), units(each.heading[:b])) for a, b in each.parameters
            ]
            parameters = [types.ParameterInformation(place) for place in places]
            forms.append(types.SignatureInformation(each.heading, each.remarks or None, parameters))
        return types.SignatureHelp(forms, 0, argument)

    def hints(self, shown: types.Range, costs: Costs | None) -> list[types.InlayHint]:
        return [
            types.InlayHint(self.positions.end_of(line - 1), label, padding_left=True)
            for line, label in (costs.lines if costs else ())
            if shown.start.line <= line - 1 <= shown.end.line
        ]


def _fenced(text: str, language: str) -> str:
    """In a fence that nothing in it can close, so that a comment is never read as Markdown."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return text and f"{fence}{language}\n{text}\n{fence}"
