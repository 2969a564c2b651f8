"""Undoing a move: each record is copied to the journal before the move first changes it."""

from mdirp.solving.search.kernels.solution import UNTIMED, Account, Logged, Shift
from mdirp.solving.search.kernels.workspace import Work
from mdirp.solving.search.machinery.compiled import inline, kernel
from mdirp.solving.search.machinery.pointers import address_of, copy_from_table, copy_to_table, words_of


@inline
def save(work: Work, record: Logged) -> None:
    """An entry is the record's words, then its address, then the number of those words."""
    if record.stamp < work.stamp:
        start, words = work.journal_length, words_of(record)
        work.journal[start + words], work.journal[start + words + 1] = address_of(record), words
        copy_to_table(address_of(record), work.journal, start, words)
        work.journal_length, record.stamp = start + words + 2, work.stamp


@kernel
def save_shift(work: Work, shift: Shift) -> None:
    """Spans are not saved, so the shift will be untimed if the move is undone."""
    spans, shift.spans = shift.spans, UNTIMED
    save(work, shift)
    shift.spans = spans


@kernel
def touch_shift(work: Work, shift: Shift) -> None:
    """Save a shift that is about to change, and list it for the next flush."""
    if shift.dirty:
        return
    if shift.move != work.move and work.changed_count < len(work.changed):
        shift.move, work.changed[work.changed_count] = work.move, shift
        work.changed_count += 1
    save_shift(work, shift)
    shift.dirty, work.dirty[work.dirty_count] = True, shift
    work.dirty_count += 1


@kernel
def touch_plant(work: Work, account: Account) -> None:
    """Save a plant whose stock is about to change. It stays listed and stale if a trial is undone."""
    if account.move != work.move:
        account.move, work.touched[work.touched_count] = work.move, account
        work.touched_count += 1
    account.stale = True
    save(work, account)
    account.unsettled = True


@inline
def may_try(work: Work) -> bool:
    """The journal has room for the solution thrice: for past trials, for the next, and for the move."""
    return 3 * work.journal_length < len(work.journal)


@kernel
def begin_trial(work: Work) -> int:
    """Mark a point that `undo` can return to. No shift may be dirty."""
    mark = work.journal_length
    work.newest_stamp += 1
    work.stamp = work.newest_stamp
    save(work, work.totals)
    return mark


@kernel
def commit(work: Work) -> None:
    """Keep all changes so far, and empty the journal."""
    work.journal_length = 0
    begin_trial(work)


@kernel
def begin_move(work: Work) -> None:
    work.move, work.totals.pending, work.totals.bias = work.move + 1, 0.0, 0.0
    work.changed_count = work.touched_count = work.removal_count = 0
    commit(work)


@kernel
def undo(work: Work, mark: int) -> None:
    """Return to the mark, which is 0 for the start of the move."""
    end = work.journal_length
    while end > mark:
        address, words = work.journal[end - 2], work.journal[end - 1]
        end -= words + 2
        copy_from_table(address, work.journal, end, words)
    work.journal_length, work.dirty_count = mark, 0


@inline
def objective(work: Work) -> float:
    """Return what the search minimises: the cost, its bias and the penalties."""
    totals = work.totals
    loads = work.overload.price * totals.overload + work.overflow.price * totals.overflow
    limits = work.late.price * totals.late + work.overlength.price * totals.overlength
    others = work.missing.price * totals.missing + work.breach.price * totals.breaches
    return totals.cost + totals.bias + loads + limits + others


@kernel
def end_trial(work: Work, mark: int, stamp: int, before: float) -> bool:
    """Keep a trial if it has lowered the objective from `before`. `stamp` is the one from before it began."""
    better = objective(work) < before
    if not better:
        undo(work, mark)
    work.stamp = stamp
    return better
