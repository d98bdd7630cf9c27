"""The microsteps of a file's first test case. It runs in a process that can be ended."""

import asyncio
import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from starlang.base.errors import StarError
from starlang.base.text import counted
from starlang.lang.loading import read_unit
from starlang.runner.run import run
from starlang.study.cases.comments import find_cases
from starlang.study.cases.trial import request_of

MAX_STEPS = 1_000_000
MAX_MEMORY = "1G"
MAX_SECONDS = 20.0


class Costs(NamedTuple):
    lines: list[tuple[int, str]]
    """What to show at the end of each line, counted from 1."""
    routines: dict[str, str]


async def measure(path: Path, case_line: int) -> Costs:
    # -P, so that no Python file in the editor's folder is imported.
    child = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", __name__, path),
        stdin=asyncio.subprocess.DEVNULL,
        stdout=asyncio.subprocess.PIPE,
    )
    try:
        answer, _ = await asyncio.wait_for(child.communicate(), MAX_SECONDS)
        return Costs(*json.loads(answer))
    except TimeoutError:
        return Costs([(case_line, f"stopped after {MAX_SECONDS:g} seconds")], {})
    except ValueError:
        return Costs([(case_line, "the run ended without an answer")], {})
    finally:
        if child.returncode is None:
            child.kill()
            await child.wait()


def _costs(path: Path) -> Costs:
    unit = read_unit(path)
    case = find_cases(unit)[0]
    try:
        request = request_of(case, path, MAX_STEPS)
        steps = min(MAX_STEPS, request.max_steps or 0)
        limited = replace(request, max_steps=steps, max_memory=MAX_MEMORY)
        found = run(replace(limited, engine="interp", profile=True)).members()
    except StarError as error:
        return Costs([(case.span.line, str(error).splitlines()[0])], {})
    own = [line for line in found["profile"]["lines"] if line["file"] == unit.source.name]
    lines = [(line["line"], f"{line['microsteps']:,}") for line in own]
    routines = {
        each["name"]: f"{counted(each['with_callees'], 'microstep')} in "
        f"{counted(each['calls'], 'call')}, in the first test case."
        for each in found["profile"]["procedures"]
    }
    return Costs([*lines, (case.span.line, counted(found["microsteps"], "microstep"))], routines)


if __name__ == "__main__":
    print(json.dumps(_costs(Path(sys.argv[1]))))
