"""The loops that run lark's tables, against lark's own."""

import re
import subprocess
import sys
from random import Random

import lark
import pytest

from starlang.lang.lalr import END_OF_FILE, GRAMMAR, Parser, scan
from starlang.lang.loading import bundled_programs
from starlang.lang.source import Source
from starlang.lang.stop import find_stop

ODD = [*"{}'\"′’`≠≔\u0338\u00a0\u200b\r\f\n😀ıé−×.:;,()[]", "(*", "/*", "\n12. ", "..", " dİv "]
RARE = """program P(input); uses a, b; const c = -1; var A: array[1..2] of integer; w: word(2);
proc Q(); forward; function F(var a: bit; b: array of integer): bit; begin end;
begin case c of 1, 2..3: ; 4: Q(); else write(c:2) end; repeat until (A[1] <= 2) xor b end."""
SKIPPED = ("COMMENT", "OPEN_COMMENT")


class Trees:
    def __getattr__(self, rule):
        return lambda *parts: (rule, *parts)


class LarksTrees:
    def __default__(self, rule, parts, _):
        return lark.Tree(rule, parts) if rule.startswith("_") else (rule, *parts)


def plain(tree):
    if isinstance(tree, tuple):
        return tuple(map(plain, tree))
    if isinstance(tree, str) and getattr(tree, "type", "RULE") != "RULE":
        return tree.type, tree[:], tree.start_pos if isinstance(tree, lark.Token) else tree.span[1]
    return tree and tree[:]


def ours(text):
    parser, before = Parser(Trees()), []
    for token in (each for each in scan(Source("", text)) if each.type not in SKIPPED):
        if not parser.feed(token.type, token):
            return token.span.start, find_stop(token, before).wanted
        before.append(token)
    return plain(parser.values[0])


def larks(parser, text):
    reader, before = parser.parse_interactive(text), []
    try:
        before.extend(reader.iter_parse())
        return plain(reader.feed_eof())
    except lark.UnexpectedCharacters as error:
        place = error.pos_in_stream
    except lark.UnexpectedToken as error:
        place = len(text) if error.token.type == END_OF_FILE else before.pop().start_pos
    reader = parser.parse_interactive("")
    for token in before:
        reader.feed_token(token)
    return place, reader.accepts()


@pytest.fixture(scope="module")
def oracle():
    grammar = GRAMMAR.read_text("utf-8")
    return lark.Lark(grammar, start="unit", parser="lalr", lexer="basic", transformer=LarksTrees())


def test_the_bundled_programs_have_the_trees_that_lark_gives(oracle):
    for text in [RARE, *(path.read_text("utf-8") for path in bundled_programs().values())]:
        tree = ours(text)
        assert tree == larks(oracle, text)
        assert tree[0] == "unit"


def test_a_damaged_source_stops_where_lark_does_and_wants_the_same(oracle):
    random, pieces, stops = Random(1), re.findall(r"\w+|.", RARE, re.S), 0
    for _ in range(400):
        damaged = pieces.copy()
        damaged[random.randrange(len(pieces))] = random.choice(random.choice([ODD, pieces, [""]]))
        text = "".join(damaged)
        found = ours(text)
        assert found == larks(oracle, text), text
        stops += found[0] != "unit"
    assert 100 < stops < 350


def test_lark_is_not_imported_once_its_tables_are_cached():
    code = "import starlang, sys; starlang.Program('proc P; begin end'); "
    command = [sys.executable, "-c", code + "sys.exit('lark' in sys.modules)"]
    subprocess.run(command)
    subprocess.run(command, check=True)
