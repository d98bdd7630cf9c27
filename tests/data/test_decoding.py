import pytest

from starlang.base.errors import InputError
from starlang.base.feedback import collecting_notes
from starlang.data.decoding import decode


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Zürich,Genève"),
        ("cp1252", "Málaga,A Coruña,León"),
        ("cp1252", "Århus,Tromsø,Val-d’Isère,5 €"),
        ("cp1250", "Łódź,Kraków,Gdańsk"),
        ("cp1250", "Plzeň,České Budějovice,Příbram"),
        ("cp1254", "İstanbul,Eskişehir,Muğla"),
        ("mac_roman", "Zürich,Genève"),
        ("cp850", "Zürich,Köln"),
        ("cp1251", "Москва,Тверь"),
        ("koi8_r", "Москва,Тверь"),
        ("cp866", "Москва,Тверь"),
        ("cp1253", "Αθήνα,Πάτρα,Βόλος"),
        ("cp1255", "חיפה,ירושלים"),
        ("cp1256", "القاهرة,دمشق"),
        ("cp874", "กรุงเทพ,เชียงใหม่"),
        ("cp932", "東京,大阪,さいたま"),
        ("gbk", "北京,上海,广州"),
        ("cp949", "서울,부산"),
        ("big5", "台北,高雄"),
    ],
)
def test_a_code_page_is_told_from_a_few_names(encoding, names):
    text = f"source,target,weight\n{names},3\n"
    with collecting_notes() as notes:
        assert decode(text.encode(encoding), "f") == text
    assert len(notes) == 1
    assert "--encoding" not in notes[0]


def test_a_long_text_in_a_code_page():
    stems = ["город", "река", "село", "поле", "гора", "озеро", "дорога", "мост"]
    text = "\n".join(f"{one}{other} {other} 1" for one in stems for other in stems)
    assert decode(text.encode("cp1251"), "f") == text


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("Zürich Köln\n".encode() + b"Gen\xe8ve", None, "line 2: the byte 0xe8 is not utf-8"),
        (b"a\nb\xe8", "ascii", "line 2: the byte 0xe8 is not ascii"),
        (b"a b 1\nb\0 c 2", None, "line 2: there is a NUL"),
        ("a b".encode("utf-16")[:-1], None, "is not utf-16"),
        (b"a", "klingon", "unknown text encoding"),
        (b"a", "zip", "unknown text encoding"),
    ],
)
def test_faults(data, encoding, message):
    with pytest.raises(InputError, match=message):
        decode(data, "f", encoding)
