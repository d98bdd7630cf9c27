"""Record an installation's answers: `python record.py FOLDER [QUESTIONS.tsv]`.

A question is a command line, or else a Python expression. Each line written is a question, a tab
and the answer as JSON. Given a recorded file, this asks that file's questions again. Otherwise it
asks those of questions.py that no other release has answered.
"""

import csv
import inspect
import io
import json
import os
import shlex
import shutil
import sys
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path

import starlang
from starlang.cli.main import main

HERE = Path(__file__).resolve().parent
INPUTS = HERE / "inputs"
MODULES = "datetime networkx numpy pandas pathlib polars pyarrow scipy starlang"
RESULT = (
    "vertices values predecessors path length edges weight outputs printed microsteps pes engine "
    "cost machine seconds frames profile timeline decoded codes records counts registers "
    "loop_passes price"
)
PARTS = {
    "cost": "time iterations operations transfers messages",
    "seconds": "load compile run",
    "timeline": "lanes",
}


def answer(question):
    if not question.startswith("starlang "):
        return steady(evaluate(question), question)
    if "--engine both" not in question:
        return command(question)
    interpreted, native = (
        command(question.replace("--engine both", f"--engine {engine}"))
        for engine in ("interp", "native")
    )
    engines = [each.get("json", {}).pop("engine", None) for each in (interpreted, native)]
    if interpreted == native and engines in (["interp", "native"], [None, None]):
        return native
    return {"the engines differ": [engines, interpreted, native]}


def command(line):
    """Besides flags, `< FILE` gives standard input, and `| has A B` looks for words."""
    line, _, wanted = line.partition(" | has ")
    line, _, given = line.partition(" < ")
    sys.argv = words = shlex.split(line)
    out, status = io.TextIOWrapper(io.BytesIO(), encoding="utf-8"), 0
    with (
        open(given or os.devnull, encoding="utf-8") as sys.stdin,
        redirect_stdout(out),
        redirect_stderr(io.StringIO()),
    ):
        try:
            main()
        except SystemExit as stop:
            status = stop.code or 0
    out.seek(0)
    text, form = out.read(), value_of("--format", words)
    if status == 0 and (name := value_of("--output", words)):
        if name.endswith((".npy", ".png")) and not wanted:
            return {"status": status} | plain(array_in(name))
        text += Path(name).read_text(encoding="utf-8", errors="replace")
        form = form or Path(name).suffix[1:]
        Path(name).unlink()
    if wanted:
        return {"status": status, "has": [w for w in wanted.split() if w.lower() in text.lower()]}
    if not text or (status and words[1] in ("check", "test")):
        return {"status": status}
    if form == "json":
        return {"status": status, "json": steady(json.loads(text, parse_float=number), line)}
    if form == "csv":
        kind = "study" if words[1] in ("scale", "compare") else "csv"
        return {"status": status, kind: list(csv.reader(io.StringIO(text)))}
    return {"status": status, "text": lines(text)}


def array_in(name):
    numpy = import_module("numpy")
    if name.endswith(".npy"):
        return numpy.load(name)
    with import_module("PIL.Image").open(name) as picture:
        return numpy.array(picture)


def value_of(flag, words):
    return words[words.index(flag) + 1] if flag in words else None


def number(text):
    """A float, unless that would lose digits."""
    return float(text) if repr(float(text)) == text else f"exactly {text}"


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip("- ")]


def parameters(function):
    """Each parameter's position, or "keyword" if it has none."""
    return {
        name: "keyword" if each.kind == each.KEYWORD_ONLY else at
        for at, (name, each) in enumerate(inspect.signature(function).parameters.items())
    }


def evaluate(expression):
    def raised(call):
        try:
            call()
        except starlang.StarError as error:
            return {"exit_status": error.exit_status, "has text": bool(str(error))}
        return None

    names = {name: getattr(starlang, name) for name in starlang.__all__}
    for module in MODULES.split():
        if f"{module}." in expression:
            names[module] = import_module(module)
    names |= {"raised": raised, "lines": lines, "parameters": parameters}
    try:
        return plain(eval(expression, names))
    except Exception as error:
        return {"status": 2, "raised": repr(error)}


def plain(value):
    if isinstance(value, starlang.Result):
        found = attributes(value, RESULT)
        for name in found.keys() & PARTS.keys():
            found[name] = attributes(found[name], PARTS[name])
        if "frames" in found:
            found["frames"] = [attributes(f, "line microsteps values") for f in found["frames"]]
        return plain(found)
    if type(value).__name__ == "ndarray":
        return {"dtype": str(value.dtype), "array": plain(value.tolist())}
    if isinstance(value, float):
        return number(str(value)) if abs(value) < float("inf") else f"float {value}"
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def attributes(value, names):
    return {name: found for name in names.split() if (found := getattr(value, name)) is not None}


def steady(found, question):
    """Without what depends on the clock, or on which other programs are bundled."""
    if not isinstance(found, dict):
        return found
    if "seconds" in found:
        found["seconds"] = dict.fromkeys(found["seconds"], 0)
    if "engine" in found and "engine" not in question:
        found["engine"] = found["engine"] in ("interp", "native")
    if isinstance(machine := found.get("machine"), dict) and machine.get("time_unit") == "seconds":
        machine["busy"] = len(machine["busy"])
        found["cost"]["time"] = 0
        if "seidel-async" in question:
            del found["cost"]["iterations"]
    if "solvers" in found:
        found["solvers"] = {f"{s['name']} on {s['machine']}": s for s in found["solvers"]}
    return found


def read(path):
    rows = (line.split("\t") for line in path.read_text(encoding="utf-8").splitlines())
    return {question: json.loads(found) for question, found in rows}


def record(questions, path, keep_refusals):
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        shutil.copytree(INPUTS, scratch, dirs_exist_ok=True)
        answers = {question: answer(question) for question in questions}
    rows = []
    for question, found in answers.items():
        if not keep_refusals and isinstance(found, dict) and found.get("status") == 2:
            print("refused, so left out:", question, found.get("raised", ""))
        else:
            rows.append(f"{question}\t{json.dumps(found, separators=',:')}\n")
    if rows:
        path.write_text("".join(rows), encoding="utf-8")


if __name__ == "__main__":
    folder, *recorded = (Path(argument).resolve() for argument in sys.argv[1:])
    folder.mkdir(exist_ok=True)
    for file in recorded:
        record(read(file), folder / file.name, keep_refusals=True)
    if not recorded:
        from questions import TOPICS

        others = [path for path in HERE.glob("*/*.tsv") if path.parent not in (folder, INPUTS)]
        answered = {question for path in others for question in read(path)}
        for topic, questions in TOPICS.items():
            if new := [question for question in questions if question not in answered]:
                record(new, folder / f"{topic}.tsv", keep_refusals=topic == "statuses")
