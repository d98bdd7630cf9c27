"""Texts in files: FASTA and FASTQ are their sequences, and any other is itself."""

import gzip

import pytest

import starlang


def search(path, pattern):
    result = starlang.run("search", inputs={"Text": path, "Pattern": pattern})
    return list(result.decoded["Found"]), "\n".join(result.notes)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.fa", ">GATTACA\nCCGAT\nTACA"),
        ("t.txt", "\ufeff; GATTACA\r\n\r\n>one\r\nCCGAT \r\n\r\nTACA\r\n"),
        ("t.FASTA", ">one\nCC GAT\n;GATTACA\n  TACA\n"),
        ("t.fasta", "CCGAT\nTACA\n"),
        ("t.gz", gzip.compress(b">one\nCCGAT\nTACA\n")),
        ("t.fq", "@GATTACA\nCCGATTACA\n+\n@>GATTACA\n"),
    ],
)
def test_one_sequence(save, name, content):
    found, notes = search(save(content, name), "GATTACA")
    assert found == [3] and "a sequence of 9 letters" in notes


def test_no_match_spans_two_sequences(save):
    found, notes = search(save(">a x\nCCGAT\n>empty\n>b\nTACAGAT\nTACA\n", "t.fa"), "GATTACA")
    assert found == [12] and "'a' at 1, 'empty' at 7, 'b' at 8" in notes
    assert search(save("@a\nGAT\n+\nIII\n@b\nTACA\n+b\nIIII\n", "t.fq"), "GATTACA")[0] == []


def test_small_letters_get_a_warning(save):
    found, notes = search(save(">a\nGATtacaGATTACA\n", "t.txt"), "GATTACA")
    assert found == [8] and "it has small letters" in notes


@pytest.mark.parametrize("text", ["> Coming?\nyes\n", "> To be\nOR NOT\n", ">o\n", "@o\nyes\n"])
def test_other_text_is_itself(save, text):
    assert search(save(text, "t.txt"), "o")[0] == [text.index("o") + 1]


def test_a_stray_character_is_refused(save):
    with pytest.raises(starlang.StarError, match="line 3: '6' is no letter of a sequence"):
        search(save(">a\nGAT\n61 TACA\n", "t.fa"), "GAT")


def test_a_decomposed_pattern_gets_a_warning(save):
    path = save("un caf\u00e9", "t.txt")
    assert "warning" not in search(path, "caf\u00e9")[1]
    assert "the '\u00e9' at position 4 is not in Unicode's" in search(path, "cafe\u0301")[1]
