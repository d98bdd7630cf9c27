"""Where a command's result goes, and in which format."""

import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TextIO

from starlang.base.errors import InputError, RunError, unknown_choice
from starlang.base.files import replacing
from starlang.base.memory import memory_budget
from starlang.base.options import flag
from starlang.report.text_report import write_text
from starlang.results.findings import Findings

TABULAR_FORMATS = ("text", "json", "csv")
# An extension that promises a format. Text under such a name would only mislead.
_FORMAT_EXTENSIONS = frozenset(
    {*TABULAR_FORMATS, "html", "svg", "png", "pdf", "jpg", "jpeg", "gif", "htm", "xml", "yaml"}
    | {"tsv", "xlsx", "xls", "ods", "npy", "npz", "mat", "parquet", "gz", "zip", "gr", "mtx"}
)


@dataclass(frozen=True, eq=False, repr=False)
class Destination:
    format: str
    path: Path | None

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        """Standard output, or a file that appears whole or not at all."""
        if self.path is None:
            yield sys.stdout
            return
        try:
            with replacing(self.path) as file:
                stream = io.TextIOWrapper(file, "utf-8", "backslashreplace", "")
                yield stream
                stream.detach()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise RunError(f"cannot write {self.path}: {error.strerror or error}") from None

    def write(self, findings: Findings, max_memory: int | str | None = None) -> None:
        with self.open() as stream:
            match self.format:
                case "text":
                    write_text(findings, stream)
                case "json":
                    from starlang.report.json_report import write_object

                    write_object(findings.members(), stream)
                case "csv":
                    from starlang.report.csv_report import write_csv

                    write_csv(findings, stream)
                case "npy":
                    from starlang.report.arrays import write_npy

                    write_npy(findings, stream.buffer, memory_budget(max_memory))
                case "png":
                    from starlang.report.arrays import write_png

                    write_png(findings, stream.buffer)
                case "html":
                    from starlang.report.timeline_page import write_timeline

                    write_timeline(findings, stream)


@dataclass(frozen=True, eq=False, repr=False)
class OutputFlags:
    format: Annotated[str | None, flag("--format", "NAME", "text, json or csv.", "Output")] = None
    output: Annotated[
        str | None,
        flag("--output", "FILE", "Write here. Its extension sets the default format.", "Output"),
    ] = None

    def destination(
        self, formats: Sequence[str] = TABULAR_FORMATS, inputs: Iterable[Any] = ()
    ) -> Destination:
        """Check the flags before the run, so that no long run is lost to a typing slip."""
        path = None if self.output in (None, "-") else Path(self.output or "")
        extension = path.suffix[1:].lower() if path else ""
        implied = extension if extension in _FORMAT_EXTENSIONS else "text"
        chosen = (self.format or implied).lower()
        if chosen not in formats:
            raise unknown_choice("output format", chosen, formats)
        if path is None and chosen in ("npy", "png", "svg", "pdf"):
            raise InputError(f"this format needs a file, as in --output out.{chosen}")
        if path is not None:
            _check_writable(path, inputs)
        return Destination(chosen, path)


def _check_writable(path: Path, inputs: Iterable[Any]) -> None:
    if os.path.isdir(path):
        raise InputError(f"--output {path} is a folder. Give a file's name.")
    if not os.path.isdir(path.parent):
        raise InputError(f"--output {path}: there is no folder {path.parent}")
    if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"--output {path}: you may not write there")
    for name in inputs:
        if name and os.path.isfile(name) and os.path.isfile(path) and path.samefile(name):
            raise InputError(f"--output {path} would overwrite this run's own input")
