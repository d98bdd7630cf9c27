"""Each `// test:` or `// prove:` case as a pytest item, run as `starlang test` runs it."""

import re
import shlex
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any

import pytest

from starlang.base.errors import StarError
from starlang.base.text import printable
from starlang.engines.choose import native_is_available
from starlang.lang.loading import read_unit
from starlang.lang.source import SourceError
from starlang.study.cases.comments import Trial, find_trials
from starlang.study.cases.proofs import why_no_proofs
from starlang.study.cases.trial import DEFAULT_MAX_STEPS, attempt_of


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    return StarFile.from_parent(parent, path=file_path) if file_path.suffix == ".star" else None


class StarFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        try:
            cases = self._cases()
            attempts = [attempt_of(case, self.path, DEFAULT_MAX_STEPS) for case in cases]
        except StarError as error:
            raise self.CollectError(_shown(f"error: {error}")) from None
        counts = {"case": count(1), "proof": count(1)}
        for case, attempt in zip(cases, attempts, strict=True):
            kind = "proof" if case.is_proof else "case"
            name = f"{kind}{next(counts[kind])}"
            yield StarCase.from_parent(self, name=name, case=case, attempt=attempt)

    def _cases(self) -> list[Trial]:
        try:
            unit = read_unit(self.path)
        except SourceError as error:
            # Starlark uses .star too, and a collection error would stop every test.
            if not re.search(
                r"(?i)//\s*(expect\b|prove:\s*--)", error.diagnostics[0].span.source.text
            ):
                pytest.skip(f"{self.path.name} is not sound STAR, and has no test cases")
            raise
        return find_trials(unit)


class StarCase(pytest.Item):
    def __init__(
        self, *, case: Trial, attempt: Callable[[Sequence[str]], list[str]], **keywords: Any
    ) -> None:
        super().__init__(**keywords)
        self.case, self.attempt = case, attempt
        self.funcargs: dict[str, object] = {}  # Some plugins take every item to have these.
        self.extra_keyword_matches.update(case.flags)

    def runtest(self) -> None:
        if self.case.is_proof and (reason := why_no_proofs()):
            pytest.skip(reason)
        engines = ["interp", "native"] if native_is_available() else ["interp"]
        if failures := self.attempt(engines):
            pytest.fail(_shown("\n\n".join(failures)), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        keyword = "prove" if self.case.is_proof else "test"
        title = f"{self.path.name}: // {keyword}: {shlex.join(self.case.flags)}"
        return self.path, self.case.span.line - 1, _shown(title.rstrip())


def _shown(text: str) -> str:
    return printable(text, keep="\n\t")
