"""What `prove` finds. The fields are the JSON keys."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal


@dataclass(frozen=True, kw_only=True)
class Example:
    """One input, which the interpreter has run."""

    flags: list[str]
    """With these, `starlang run` repeats it."""
    graph: str | None = None
    """The text of a DIMACS file to give as `--graph`."""
    command: str
    """The whole of it, for a shell."""
    inputs: dict[str, str]
    microsteps: int | None = None
    """None if the run does not finish."""
    sizes: dict[str, int] = field(default_factory=dict)
    """The values of the names that a bound may use, if microsteps were asked about."""


@dataclass(frozen=True, kw_only=True)
class Counterexample(Example):
    kind: Literal["fault", "endless", "difference", "bound"]
    reason: str
    outputs: dict[str, str] = field(default_factory=dict)
    expected: dict[str, str] = field(default_factory=dict)
    """The reference's outputs, under the program's names."""
    is_out_of_memory: bool = field(default=False, repr=False)
    """Whether the run fails only because of `--max-memory`. It is no JSON key."""


@dataclass(frozen=True, kw_only=True)
class Proof:
    verdict: Literal["proved", "refuted", "unknown"]
    program: str
    against: str | None
    bound: str | None
    scope: dict[str, Any]
    """The sizes that the verdict is about."""
    counterexample: Counterexample | None = None
    worst: Example | None = None
    reason: str | None = None
    """Why it is unknown, or why a proof that worked upwards went no further."""
    seconds: float = 0.0

    def members(self) -> dict[str, Any]:
        def present(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
            return {k: v for k, v in pairs if v is not None and k != "is_out_of_memory"}

        return asdict(self, dict_factory=present)
