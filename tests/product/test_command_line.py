import pytest

from starlang.cli.main import COMMANDS


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("rnu dijkstra", "Did you mean 'run'?"),
        ("dijkstra.star", "a command comes first: starlang run dijkstra.star"),
        ("run", "required: PROGRAM"),
        ("run dijkstr", "Did you mean 'dijkstra'?"),
        ("run dijkstra --sorce 3", "unknown flag --sorce. Did you mean '--source'?"),
        ("run dijkstra --eng native", "unknown flag --eng"),
        ("run dijkstra --pes many", "--pes: 'many' is not a whole number"),
        ("run dijkstra --source", "--source: expected one argument"),
        ("run dijkstra roads.gr", "A graph is given as --graph roads.gr"),
        ("repl my.star", "unexpected argument 'my.star'. See"),
        ("run dijkstra --set T=[1, 2]", "unexpected argument '2]'. See"),
        ("run seidel-exact", "starlang solve seidel-exact"),
        ("solve bfs", "starlang run bfs"),
        ("run dijkstra --source 0", "Its vertices are 1, 2, 3"),
        ("run dijkstra --output out.xlsx", "unknown output format 'xlsx'"),
        ("run dijkstra --engine nativ", "Did you mean 'native'?"),
        ("run dijkstra --format xml", "unknown output format 'xml'"),
        ("run dijkstra --output picture.png", "a PNG needs an image"),
        ("run dijkstra --output nowhere/out.csv", "there is no folder nowhere"),
        ("run dijkstra --max-memory lots", "--max-memory takes a size"),
        ("run dijkstra --set r", "--set takes NAME=VALUE"),
    ],
)
def test_a_faulty_call_is_named(cli, words, message):
    outcome = cli(*words.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_flags_may_stand_before_the_program(cli):
    assert cli("run", "--source=9", "--format", "json", "dijkstra").json["values"][8] == 0


def test_the_overview_lists_every_command(cli):
    outcome = cli()
    assert outcome.status == 0
    assert all(f"\n  {name} " in outcome.out for name in COMMANDS)


def test_the_version(cli):
    assert cli("--version").out.startswith("starlang 0.")


def test_csv_with_a_target_keeps_the_distances_and_numbers_the_path(cli):
    lines = cli("run", "dijkstra", "--target", "4", "--format", "csv").out.splitlines()
    assert lines[:6] == ["vertex,distance,step", "1,0,0", "2,6,", "3,8,", "4,6,2", "5,4,1"]
