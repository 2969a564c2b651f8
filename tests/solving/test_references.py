from collections import namedtuple

import numba

from mdirp.solving.search.machinery.references import reference


def test_two_engines_may_give_their_tables_the_same_name():
    first, second = namedtuple("Work", "a b", module="one"), namedtuple("Work", "b a", module="other")
    read = numba.njit(lambda work: reference(work).a)
    assert (read(first(a=1, b=2)), read(second(a=3, b=4))) == (1, 3)
