"""Compare both engines and a reference on random programs, and shrink the first that differs.

python -m fuzz.engines --count 1000 --seed 0 --vector-bits 128,256 --band-bytes 0,16

Program i has the seed S + i, so `--seed N --count 1` runs one again. The seeds give in turn a
program of every kind of statement, a query, and expressions on tables, whose answers are known.
"""

import argparse
import multiprocessing
import os
import shlex
import sys
import tempfile
import traceback
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module
from itertools import product, takewhile
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

from fuzz.programs import Sample, Setting
from fuzz.reference import AlwaysCopying
from fuzz.shrink import shrink
from starlang.base.errors import RunError
from starlang.binding.bind import bind
from starlang.binding.decode.outputs import as_output
from starlang.binding.request import Request
from starlang.costs import tables
from starlang.costs.tally import Tally
from starlang.engines.choose import execute
from starlang.engines.job import Job, Outcome
from starlang.engines.ledger import Ledger
from starlang.engines.native.abi import Context
from starlang.engines.native.runtime import Runtime
from starlang.lang.loading import load_text
from starlang.lang.source import SourceError
from starlang.lang.tree import CheckedProgram

_MEMORY = 1 << 28
_PATIENCE_SECONDS = 120


class Variant(NamedTuple):
    """One way to run natively. Bands of 0 bytes leave the choice to the engine."""

    vector_bits: int = 256
    band_bytes: int = 0
    threads: int = 1

    @property
    def environment(self) -> dict[str, str]:
        bands = str(self.band_bytes or "")
        return {"STARLANG_VECTOR_BITS": str(self.vector_bits), "STARLANG_BAND_BYTES": bands}


def variants(widths: Sequence[int], bands: Sequence[int]) -> list[Variant]:
    """Bands are tried on one thread and on two."""
    return [
        Variant(width, size, threads)
        for width, size in product(widths, bands)
        for threads in ((1, 2) if size else (1,))
    ]


class Difference(NamedTuple):
    setting: Setting
    variant: Variant
    what: str


def check(sample: Sample) -> CheckedProgram:
    return load_text("sample.star", sample.text)


def make_job(program: CheckedProgram, setting: Setting) -> Job:
    request = Request("", inputs=setting.inputs, pes=setting.pes, max_memory=_MEMORY)
    inputs = bind(request, program, Path(), 0).job.inputs
    job = Job(program, inputs, setting.pes, _MEMORY, setting.max_steps)
    if setting.spare_memory is None:
        return job
    return job._replace(max_memory=Ledger(job).used + setting.spare_memory)


def observe(job: Job, engine: str) -> dict[str, object]:
    """All that a user can see of a run."""
    try:
        outcome = AlwaysCopying(job).run() if engine == "reference" else execute(job, engine)
    except RunError as error:
        return {"error": str(error), "printed": error.printed}
    types = {slot.name: slot.type for slot in job.program.entry.slots}
    outputs = {name: as_output(value, types[name]) for name, value in outcome.outputs.items()}
    seen = {"error": None, "printed": outcome.printed, **outputs, "microsteps": outcome.microsteps}
    return seen | costs(outcome.tally, outcome) if outcome.tally else seen


def wrong(seen: dict[str, Any], answer: dict[str, list[str]] | None) -> str | None:
    """How a run departs from its known answer, if it does."""
    if answer is None or seen["error"]:
        is_expected = answer is None and seen["error"]
        return None if is_expected else f"wrong ending: {seen['error'] or 'there is no error'}"
    for name, rows in answer.items():
        if "".join(seen[name]) != "".join(rows):
            return f"wrong answer: {name} is {seen[name]}, and should be {rows}"
    return None


def costs(tally: Tally, outcome: Outcome) -> dict[str, object]:
    spending = tables.spending_of(tally)
    if sum(spending.counts.values()) != outcome.microsteps:
        raise AssertionError(f"{outcome.microsteps} microsteps, but by kind {spending.counts}")
    return {
        "counts by kind": spending,
        "sizes of steps": tables.work_by_step(tally),
        "columns of tables": outcome.columns,
        "the profile": tables.profile_of(tally),
    }


def compare(
    sample: Sample, ways: Sequence[Variant], endings: Counter[str], tallied: bool = True
) -> Difference | None:
    """The first difference. The native engine runs in a child, which may crash or hang."""
    program = check(sample)
    jobs = [make_job(program, setting) for setting in sample.settings]
    # A tallied run has code of its own.
    settings = sample.settings * (1 + tallied)
    jobs += [job._replace(is_tallied=True) for job in jobs if tallied]
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_run_natively, args=(jobs, ways, sender), daemon=True)
    child.start()
    sender.close()
    try:
        for number, (setting, job) in enumerate(zip(settings, jobs, strict=True)):
            wanted = observe(job, "interp")
            if number < len(sample.answers) and (what := wrong(wanted, sample.answers[number])):
                return Difference(setting, ways[0], f"{what}\ninputs: {setting.inputs}")
            endings["in an error" if wanted["error"] else "normally"] += not job.is_tallied
            has_reference = setting.spare_memory is None and not job.is_tallied
            if has_reference and (copied := observe(job, "reference")) != wanted:
                return Difference(setting, ways[0], _describe(wanted, copied, "reference"))
            for way in ways:
                if not receiver.poll(_PATIENCE_SECONDS):
                    return Difference(setting, way, "hang: the native engine did not finish")
                try:
                    found, skipped = receiver.recv()
                except EOFError:
                    child.join()
                    return Difference(setting, way, f"crash: exit code {child.exitcode}")
                if found != wanted:
                    return Difference(setting, way, _describe(wanted, found, "native"))
                if way is ways[-1]:
                    endings["with strips skipped"] += skipped > 0 and not job.is_tallied
        return None
    finally:
        child.kill()
        child.join()
        receiver.close()


def _run_natively(jobs: list[Job], ways: Sequence[Variant], sender: Connection) -> None:
    skipped, release = [0], Runtime.release

    def counting_skips(runtime: Runtime) -> None:
        skipped[0] = runtime.context[Context.SKIPPED]
        release(runtime)

    with patch.object(Runtime, "release", counting_skips):
        for job, way in product(jobs, ways):
            os.environ.update(way.environment)
            try:
                sender.send((observe(job._replace(threads=way.threads), "native"), skipped[0]))
            except Exception:
                sender.send(({"exception": traceback.format_exc(limit=-8)}, 0))


def _describe(wanted: dict[str, object], found: dict[str, object], engine: str) -> str:
    if "exception" in found:
        return f"exception: {found['exception']}"
    key = next(key for key in (*wanted, *found) if wanted.get(key) != found.get(key))
    texts = [str(side.get(key)) for side in (wanted, found)]
    same = sum(1 for _ in takewhile(bool, map(str.__eq__, *texts)))
    start = 0 if key == "error" else max(0, same - 60)
    interp, other = (text[start : start + (2000 if key == "error" else 200)] for text in texts)
    return f"{engine} differs: {key}, from character {start}\ninterp: {interp}\n{engine}: {other}"


def smallest(sample: Sample, difference: Difference, seconds: float) -> tuple[Sample, Difference]:
    sample = sample._replace(settings=[difference.setting], answers=())
    latest = [difference]

    def still_fails(lines: list[str]) -> bool:
        try:
            found = compare(sample._replace(lines=lines), [difference.variant], Counter())
        except Exception:  # a cut may leave any kind of nonsense, such as no entry
            return False
        if found is None or found.what.split(":")[0] != difference.what.split(":")[0]:
            return False
        latest[0] = found
        return True

    return sample._replace(lines=shrink(sample.lines, still_fails, seconds)), latest[0]


def save(sample: Sample, difference: Difference, folder: Path) -> Path:
    """The program, and beside it a script that runs it with any further flags."""
    setting, path = difference.setting, folder / "sample.star"
    memory = make_job(check(sample), setting).max_memory
    flags = ["--pes", setting.pes, "--max-steps", setting.max_steps, "--max-memory", memory]
    flags += [part for item in setting.inputs.items() for part in ("--set", "=".join(item))]
    command = shlex.join(["starlang", "run", str(path), *map(str, flags)])
    path.write_text(sample.text, encoding="utf-8")
    script = folder / "run.sh"
    variables = " ".join(map("=".join, difference.variant.environment.items()))
    script.write_text(f'{variables} {command} --procs {difference.variant.threads} "$@"\n')
    return script


def _report(seed: int, sample: Sample, difference: Difference, seconds: float) -> None:
    print(f"seed {seed}: {difference.what}\nShrinking {len(sample.lines)} lines...", flush=True)
    sample, difference = smallest(sample, difference, seconds)
    script = save(sample, difference, Path(tempfile.mkdtemp(prefix=f"starlang-seed-{seed}-")))
    setting = difference.setting
    print(f"\n{sample.text}\n{difference.what}")
    print(f"on {setting.pes} PEs, r = {setting.inputs.get('r')}, {difference.variant}")
    print(f"To run it: sh {script} --engine native", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--kinds", default="programs,queries,numbers", help="the generators to use")
    parser.add_argument("--vector-bits", default="256", help="such as 128,256,512")
    parser.add_argument("--band-bytes", default="0,16", help="0 for none, or 16, 32, 64 or 128")
    parser.add_argument("--no-tally", action="store_true", help="skip the profiled runs")
    parser.add_argument(
        "--optimise-every", type=int, default=1, help="the rest skip LLVM's slow optimiser"
    )
    parser.add_argument("--shrink-seconds", type=float, default=60)
    parser.add_argument("--keep-going", action="store_true", help="list every seed that differs")
    options = parser.parse_args()
    widths, bands = (
        [*map(int, each.split(","))] for each in (options.vector_bits, options.band_bytes)
    )
    kinds = [import_module(f"fuzz.{name}") for name in options.kinds.split(",")]
    # Once here, and not in each child.
    import_module("starlang.engines.native.engine")
    endings: Counter[str] = Counter()
    differing = 0
    for done, seed in enumerate(range(options.seed, options.seed + options.count), 1):
        sample = kinds[seed % len(kinds)].generate(seed)
        hurried = patch.multiple("starlang.engines.native.jit", _MOST_OPTIMISED_LINES=0, _PASSES=())
        is_optimised = seed // len(kinds) % options.optimise_every == 0
        # Thousands of programs that never run again would only fill the user's cache.
        with tempfile.TemporaryDirectory() as cache, nullcontext() if is_optimised else hurried:
            os.environ["STARLANG_CACHE"] = cache
            try:
                difference = compare(sample, variants(widths, bands), endings, not options.no_tally)
            except SourceError as error:
                sys.exit(f"seed {seed} gives a program that is not well typed: {error}")
            if difference and not options.keep_going:
                _report(seed, sample, difference, options.shrink_seconds)
                return 1
        if difference:
            differing += 1
            print(f"seed {seed}: {difference.what}", flush=True)
        if done % 100 == 0 or done == options.count:
            ended = ", ".join(f"{runs} {how}" for how, runs in endings.most_common())
            print(f"{done} programs, {differing} differ; runs ended: {ended}", flush=True)
    return int(differing > 0)


if __name__ == "__main__":
    sys.exit(main())
