"""Encodings, separators and quotes."""

import pytest

from tests.files.orders.files import HEADER, jobs, notes, read, refusal, table


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1252", name) for name in ("é", "Größe", "Promoção", "AÇÃO", "“Café” – 5 €", "Ærø", "L’été", "Nº 4")]
    + [("gb18030", name) for name in ("甲", "订单1", "A型", "北京", "張記貿易", "螺丝，M6", "张三", "鑫源")]
    + [("cp1251", "Заказ №5"), ("cp932", "東京ネジ"), ("utf-16-be", "订单"), ("utf-8", "e\u0301 👨‍🔧")],
)
def test_one_foreign_name_is_enough_to_find_the_encoding(encoding, name):
    book = read(table(f"{name},1,2,3,4").encode(encoding))
    assert book.job == (name,)
    assert ("--encoding" in notes(book)) != encoding.startswith("utf")


@pytest.mark.parametrize(("encoding", "name"), [("cp949", "서울 상사"), ("cp1250", "Łódź")])
def test_an_unclear_encoding_is_asked_for(encoding, name):
    content = table(f"{name},1,2,3,4").encode(encoding)
    assert f"--encoding {encoding} reads '{name}'" in refusal(content)
    assert read(content, encoding=encoding).job == (name,)


def test_a_stray_byte_in_utf8_is_located():
    assert "line 3" in refusal(table("Müller,1,2,3,4").encode() + b"Caf\xe9,1,2,3,4")


def test_an_unknown_encoding_is_refused():
    assert "--encoding" in refusal(table("A,1,2,3,4"), encoding="klingon")


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\njob;a;b;d;w\n007;1;2;3;4",
        "```csv\njob,a,b,d,w\n007,1,2,3,4\n```\n",
        "job  a  b  d  w\n007  1  2  3  4",
        "| job | a | b | d | w |\n|---|---|---|---|---|\n| 007 | 1 | 2 | 3 | 4 |",
        "job，a，b，d，w\n007，１，2，3，4",
        'job, a, b, d, w\n"007" , "1", 2, 3, 4',
        'job,a,b,d,w,\n="007",1,2,3,4,\n,,,,,\n\x1a',
    ],
)
def test_odd_dialects(text):
    assert jobs(read(text)) == [("007", 1, 2, 3, 4)]


@pytest.mark.parametrize(
    "name", ["007", "1.10", "1e3", "NA", "=1+1", "<b>x</b>", "[red]", "#1", "-", "a  b", '5" pipe']
)
def test_names_stay_as_typed(name):
    assert read(table(f"{name},1,2,3,4", "B,1,2,3,4")).job == (name, "B")


@pytest.mark.parametrize("later", ["ok", '"ok, too"'])
def test_an_open_quote_does_not_swallow_later_jobs(later):
    message = refusal(table('A,1,2,3,4,"oops', f"B,1,2,3,4,{later}", header=f"{HEADER},note"))
    assert "row 2" in message
    assert "quotation mark" in message


def test_an_unquoted_decimal_comma_does_not_shift_the_columns():
    assert "row 3: 6 cells, but the header has 5" in refusal(table("A,1,2,3,4", "B,1,5,2,3,4"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (b",,,\n", "empty"),
        (HEADER, "no jobs"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"),
        (b"%PDF-1.7", "PDF"),
        (bytes(range(256)) * 9, "not a CSV"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_what_is_no_order_book_is_named(content, cause):
    message = refusal(content)
    assert message.startswith("book: ")
    assert cause in message
