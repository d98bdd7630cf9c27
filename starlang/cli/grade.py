"""`starlang grade`."""

from pathlib import Path

from starlang.cli.output import OutputFlags
from starlang.report.grades import write_grades
from starlang.results.studies import Grade
from starlang.study.grade.request import GradeRequest


def command(request: GradeRequest, output: OutputFlags) -> None:
    """Judge every answer in a folder, by a proof against a reference or by tests.

    Exits 1 unless all pass.

    Example: starlang grade answers --against MIN --rows 6 --bits 4 --bound "5*k+1"
    """
    from starlang.study.grade.run import grade

    answers = Path(request.program).rglob("*.star")
    destination = output.destination(inputs=[*request.files(), request.tests, *answers])
    submissions = grade(request)
    with destination.open() as stream:
        write_grades(submissions, destination.format, stream)
        stream.flush()
    raise SystemExit(any(each.verdict is not Grade.PASS for each in submissions))
