"""Prove the `// prove:` cases of the bundled programs, as they stand or at a quick size."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from proofs.verdicts import may_fail, proved
from starlang.base.files import bundled
from starlang.lang.loading import read_unit
from starlang.study.cases.comments import find_trials
from starlang.study.cases.proofs import proof_request_of
from starlang.study.prove.request import ProveRequest

_QUICK_SIZES = {"vertices": 3, "rows": 2}
# Where the usual quick sizes would not suit a case's other flags, or would not be quick.
_QUICK_FLAGS: dict[str, dict[str, Any]] = {
    "changing_graphs/dynamic_closure 1": {"rows": 1},
    "changing_graphs/dynamic_paths 1": {"rows": 1},
    "changing_graphs/serial/fresh_forest 1": {"rows": 1},
    "images/edges 1": {"rows": 4, "inputs": {"width": 2, "height": 2}},
    "images/life 1": {"rows": 9, "inputs": {"width": 3}},
    "paths/serial/predecessors 1": {"vertices": 2},
    "paths/squaring 1": {"vertices": 2},
    "paths/dijkstra_triples 1": {"weights": "1..2"},
    "paths/jacobi 1": {"weights": "-1..1"},
    "paths/seidel 1": {"weights": "-1..1"},
    "paths/dijkstra 1": {"weights": "0..2"},
    "cryptography/sha256 3": {"bits": 24},
    "spanning_trees/branching 1": {"weights": "1..2"},
    "records/knn 1": {"inputs": {"neighbours": "1..2"}},
    "text/search 2": {"rows": 5},
}
# These have no smaller size, and take too long for the tests.
SLOW = {
    "arithmetic/float_add 1",
    "cryptography/aes 1",
    "cryptography/aes 3",
    "cryptography/sha256 1",
}


@cache
def bundled_cases() -> dict[str, ProveRequest]:
    """Named by their files, as in `paths/dijkstra 1`."""
    folder = bundled("programs")
    return {
        f"{path.relative_to(folder).with_suffix('').as_posix()} {count}": request
        for path in sorted(folder.rglob("*.star"))
        for count, request in enumerate(_requests(path), 1)
    }


def _requests(path: Path) -> list[ProveRequest]:
    return [proof_request_of(case, path) for case in find_trials(read_unit(path)) if case.is_proof]


def quickened(name: str) -> ProveRequest:
    request = bundled_cases()[name]
    sizes: dict[str, Any] = {
        flag: min(stated, most)
        for flag, most in _QUICK_SIZES.items()
        if (stated := getattr(request, flag))
    }
    own = dict(_QUICK_FLAGS.get(name, {}))
    own["inputs"] = {**(request.inputs or {}), **own.get("inputs", {})}
    return replace(request, **sizes | own)


def prove_case(request: ProveRequest) -> None:
    """Also prove that the reference never fails, since that would leave inputs out."""
    flags = {key: value for key, value in vars(request).items() if key != "max_seconds"}
    if may_fail(proved(**flags)):
        alone = {"program": request.against, "entry": None, "against": None, "bound": None}
        proved(**flags | alone)
