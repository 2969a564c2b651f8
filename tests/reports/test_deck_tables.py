"""A viewer stretches a row whose text wraps, so a deck's tables must leave room for it."""

from mdirp.reports.deck import BODY, Deck, add_table, rows_that_fit
from mdirp.views.tables import Column, Table


def test_a_heading_that_wraps_takes_its_room_from_the_other_rows():
    columns = Column("Policy"), Column("Cost per L sold, R$", "count")
    shapes = Deck("", "").slide("")
    add_table(shapes, BODY._replace(width=300, height=140), Table("", columns, [("x" * 30, 1)] * 4), 11)
    heading, *rows = (row.height.pt for row in shapes[-1].table.rows)
    assert heading >= 3 * 1.2 * 11 and heading + sum(rows) <= 140


def test_a_slide_holds_fewer_rows_of_long_text():
    def fit(words):
        return rows_that_fit(BODY, Table("", (Column("Why"),), [("word " * words,)] * 10), 14)

    assert [fit(5), fit(100), fit(5000)] == [10, 4, 1]
