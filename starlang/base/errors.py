"""The errors that starlang raises, each with the exit status it stands for."""

from collections.abc import Iterable


class StarError(Exception):
    """Any error that starlang raises. Its text names the cause and the place."""

    exit_status = 2

    @property
    def summary(self) -> str:
        """The first line: the cause, without quoted source or a call stack."""
        return str(self).partition("\n")[0]


class InputError(StarError):
    """A fault in the call or in an input, found before the run."""


class RunError(StarError):
    """A fault met during the run."""

    exit_status = 1
    printed = ""
    """What the program had written by then."""


class StepLimitError(RunError):
    """The program passed `--max-steps`."""


class MemoryLimitError(RunError):
    """The running program asked for more than `--max-memory` allows."""


class NoAnswerError(RunError):
    """The problem has no answer: there is no path, or a cycle leaves it undefined."""


def did_you_mean(name: str, known: Iterable[str], most: int = 1) -> str:
    """A sentence that offers the names nearest to `name`, or "" if none is near."""
    from difflib import get_close_matches

    spellings = {candidate.casefold(): candidate for candidate in known}
    near = get_close_matches(name.casefold()[:200], spellings, n=most)
    if not near:
        return ""
    return "Did you mean " + " or ".join(f"'{spellings[match]}'" for match in near) + "?"


def unknown_choice(what: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name that is not one of a short list."""
    choices = list(known)
    message = f"unknown {what} '{name}'. Choose from: {', '.join(choices)}."
    return InputError(f"{message} {did_you_mean(name, choices)}".rstrip())
