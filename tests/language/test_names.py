import pytest

from starlang.lang.names import find_name


@pytest.mark.parametrize(
    ("name", "among", "meant"),
    [
        ("t", ["T", "t"], "t"),
        ("t", ["s", "T"], "T"),
        ("t", ["T", "T"], "T"),
        ("STRASSE", ["Straße"], "Straße"),
        ("ab", ["Ab", "aB"], None),
        ("t", ["s"], None),
    ],
)
def test_the_exact_spelling_wins_and_else_the_only_one_alike(name, among, meant):
    assert find_name(name, iter(among)) == meant
