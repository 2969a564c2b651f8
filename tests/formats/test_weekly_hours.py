"""Hours and days that differ through the week: in one cell, a column for each day, or a row for each."""

import pytest

from mdirp.formats import load
from tests.formats.planner import csv_files, refused, tables, text_rows, with_column

WEEK = {"vehicle.speed": 60, "periods": 7, "read.first_day": "monday"}
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def first_customer(sheets):
    reading = load(csv_files(sheets), settings=WEEK)
    doubts = [line for line in reading.warnings if "repeat" not in line]
    site, *others = reading.instance.customers
    assert all(other.window is None and not other.closed for other in others)
    return site.window, tuple(site.closed or ()), doubts


def with_columns(headings, cells):
    sheets = tables()
    rows = [headings, cells, [""] * len(cells), [""] * len(cells)]
    sheets["Customers"] = [[*row, *more] for row, more in zip(sheets["Customers"], rows, strict=True)]
    return sheets


@pytest.mark.parametrize(
    ("heading", "cell", "window", "closed"),
    [
        ("Opening hours", "Closed Sundays", None, (7,)),
        ("Opening hours", "8-17 (closed Sun)", (8, 17), (7,)),
        ("Opening hours", "8-17 except Wednesday", (8, 17), (3,)),
        ("Opening hours", "8-17, Mon-Fri", (8, 17), (6, 7)),
        ("Opening hours", "Mon-Sat 06:00-22:00; Sun closed", (6, 22), (7,)),
        ("Opening hours", "Mon-Fri 8-17, Sat, Sun closed", (8, 17), (6, 7)),
        ("Opening hours", "Sun: closed, Mon-Sat 8-17", (8, 17), (7,)),
        ("Opening hours", "Mon-Fri 8-17, Sun n/a", (8, 17), (6, 7)),
        ("Opening hours", "24h, closed weekends", None, (6, 7)),
        ("Opening hours", "600-1800", (6, 18), ()),
        ("Opening hours", "not before 10", (10, 24), ()),
        ("Horário de funcionamento", "7h às 19h, fechado aos domingos", (7, 19), (7,)),
        ("Delivery days", "Mon-Sat, Sun closed", None, (7,)),
        ("Delivery days", "every day except Tuesday", None, (2,)),
        ("Delivery days", "MWF", None, (2, 4, 6, 7)),
        ("Dias de entrega", "todos os dias exceto sábado e domingo", None, (6, 7)),
        ("Days open", "7", None, ()),
        ("Closed", "open Mon-Fri", None, (6, 7)),
        ("Closed", "not open on Sundays", None, (7,)),
        ("Open Sunday?", "No", None, (7,)),
        ("Closed on Saturday", "yes", None, (6,)),
    ],
)
def test_open_and_closed_days_in_one_cell(heading, cell, window, closed):
    assert first_customer(with_column("Customers", heading, cell, "", "")) == (window, closed, [])


@pytest.mark.parametrize(
    ("heading", "cell", "window", "closed", "words"),
    [
        ("Opening hours", "Mon-Fri 7-17, Sat 8-12", (8, 12), (7,), "08:00-12:00 is planned"),
        ("Opening hours", "Mon-Fri 24h; Sat-Sun 8-12", (8, 12), (), "differs by day"),
        ("Opening hours", "8:00-8:00", (8, 8), (), "one moment"),
        ("Opening hours", "480-1020", (480, 1020), (), "read as hours"),
        ("Fechado", "domingos e feriados", None, (7,), "holidays"),
        ("Access", "Small trucks only", None, (), "is left out"),
    ],
)
def test_what_cannot_be_kept_whole_is_said(heading, cell, window, closed, words):
    *got, (doubt,) = first_customer(with_column("Customers", heading, cell, "", ""))
    assert got == [window, closed] and words in doubt and cell in doubt


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("Days open", "6", "a period or a number of days"),
        ("Opening hours", "9 to 5", "as in 09:00-17:00"),
        ("Opening hours", "Mon-Fri 8-12, Sat 14-18", "one window"),
        ("Delivery days", "closed Sun, Mon-Sat", "Part the open days"),
        ("Unloading time", "half an hour", "such as 45 min"),
    ],
)
def test_what_may_mean_two_things_is_refused(heading, cell, words):
    (problem,) = refused(csv_files(with_column("Customers", heading, cell, "", "")), WEEK).problems
    assert "row 2 (Itu)" in problem.place and words in problem.message


@pytest.mark.parametrize(
    ("headings", "cells", "window", "closed"),
    [
        (DAYS, ["08:00-17:00"] * 6 + ["closed"], (8, 17), (7,)),
        (DAYS[:5], ["8-17"] * 5, (8, 17), (6, 7)),
        (
            ("Seg", "Ter", "Qua", "Qui", "Sex", "Sáb", "Dom"),
            ["x", "", "x", "", "x", "x", ""],
            None,
            (2, 4, 7),
        ),
        (("Delivery days", "Opening hours"), ["Mon, Wed, Sat", "Mon-Fri 8-17"], (8, 17), (2, 4, 5, 6, 7)),
        (("Opens (min)", "Closes (min)"), [480, 1020], (8, 17), ()),
    ],
)
def test_several_columns(headings, cells, window, closed):
    assert first_customer(with_columns(headings, cells)) == (window, closed, [])


@pytest.mark.parametrize(
    "text",
    [
        "Site|Day|Opens|Closes\nItu|Monday|8:00|17:00\nItu|Tuesday|8:00|17:00\nItu|Sunday|closed|",
        "Posto|Dia da semana|Horário\nItu|2ª e 3ª|8h às 17h\nItu|domingo|fechado",
        "Site|Mon|Tue|Wed|Thu|Fri\nItu|8:00-17:00|8:00-17:00|closed|-|",
    ],
)
def test_a_table_of_their_own(text):
    assert first_customer(tables() | {"Sheet2": text_rows(text)}) == ((8, 17), (3, 4, 5, 6, 7), [])
