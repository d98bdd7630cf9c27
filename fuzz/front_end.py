"""Coverage-guided fuzzing, with atheris, of the front end and of the files that `--set` reads.

    python -m fuzz.front_end source -max_total_time=600
    python -m fuzz.front_end tables -max_total_time=600

Further flags are libFuzzer's. Any exception but a StarError is a fault.
"""

import io
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from random import Random

import atheris  # type: ignore[import-untyped]
import numpy as np

with atheris.instrument_imports(include=["starlang"]):
    from starlang.base.errors import StarError
    from starlang.binding.bind import bind
    from starlang.binding.interface.directives import interface_of
    from starlang.binding.request import Request
    from starlang.data.decoding import decode
    from starlang.lang import stop, syntax_errors  # noqa: F401  (else loaded late, unwatched)
    from starlang.lang.loading import load_text
    from starlang.study.cases.comments import find_cases

_TESTS = Path(__file__).parents[1] / "tests" / "language"
_MEMORY = 1 << 26
_SUFFIXES = (".txt", ".csv", ".npy")
_PARAMETERS = "TXwAk"
_ENTRY = "procedure P(var T: table; var X: slice; var w: word; "
_ENTRY += "var A: array of integer; var k, r: integer); begin end;"
_TOKEN = re.compile(rb"\w+|:=|\.\.|<>|'[01]*'|\s+|.", re.S)


def check_source(data: bytes) -> None:
    program = load_text("fuzzed.star", decode(data, "fuzzed.star"))
    interface_of(program)
    find_cases(program.units[0])


def source_seeds() -> list[bytes]:
    mistakes = re.sub(rb"(?m)^-> .*\n", b"", (_TESTS / "mistakes.txt").read_bytes())
    heading = b"procedure P(var T: table; var X, Y: slice; var w: word; var i, k: integer); begin\n"
    texts = [
        heading + text + b"end." if text.startswith(b" ") else text
        for text in re.split(rb"(?m)^== .*\n", mistakes)
    ]
    return texts + [re.sub(rb"//.*\n", b"", path.read_bytes()) for path in _TESTS.rglob("*.star")]


def mutate_tokens(data: bytes, most_bytes: int, seed: int) -> bytes:
    """Changed bytes seldom get past the parser. Swapping whole names and symbols often does."""
    random, tokens = Random(seed), _TOKEN.findall(data)
    places = [at for at, token in enumerate(tokens) if token.strip()]
    if random.random() < 0.3 or not places:
        return bytes(atheris.Mutate(data, most_bytes))
    for _ in range(random.randint(1, 3)):
        at = random.choice(places)
        alike = [tokens[i] for i in places if tokens[i][:1].isalnum() == tokens[at][:1].isalnum()]
        tokens[at] = random.choice([*random.choices(alike, k=6), b"", tokens[at] + b"(1)"])
    return b"".join(tokens)[:most_bytes]


def table_reader(folder: Path) -> Callable[[bytes], None]:
    """The first byte picks the kind of file and of parameter, and whether r is given."""
    program = load_text("entry.star", _ENTRY)

    def read(data: bytes) -> None:
        choice = data[0] if data else 0
        path = folder / f"input{_SUFFIXES[choice % 3]}"
        path.write_bytes(data[1:])
        given = {_PARAMETERS[choice // 3 % 5]: f"@{path}"}
        given |= {"r": str(choice // 2)} if choice >= 120 else {}
        bind(Request("", inputs=given, max_memory=_MEMORY), program, folder, 0)

    return read


def table_seeds() -> list[bytes]:
    texts = [
        b"\x0011 00\n1010\n",
        b"\1a,b\n1,2\n",
        b'\1sep=;\n# \n"1";2.0\n3;1e2\n',
        b"\4 1,0",
    ]
    for type in ("u1", ">i8", "f2", "f8", "g", "?", "u8"):
        file = io.BytesIO()
        np.save(file, np.arange(6).reshape(3, 2).astype(type))
        texts.append(b"\2" + file.getvalue())
    return texts


def main() -> None:
    target, *flags = sys.argv[1:] or [""]
    if target not in ("source", "tables"):
        sys.exit(__doc__)
    folder = Path(tempfile.mkdtemp(prefix=f"starlang-{target}-"))
    work = check_source if target == "source" else table_reader(folder)
    corpus = folder / "corpus"
    corpus.mkdir()
    for number, seed in enumerate(source_seeds() if target == "source" else table_seeds()):
        (corpus / str(number)).write_bytes(seed)

    def attempt(data: bytes) -> None:
        with suppress(StarError):
            work(data)

    arguments = [sys.argv[0], str(corpus), f"-artifact_prefix={folder}/", "-timeout=60", *flags]
    mutator = {"custom_mutator": mutate_tokens} if target == "source" else {}
    atheris.Setup(arguments, attempt, **mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
