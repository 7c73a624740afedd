"""What a re-plan keeps, adds and moves, in words and as a table."""

from collections.abc import Sequence
from fractions import Fraction

from negsched.files.firm_schedule import FirmSchedule
from negsched.files.numerals import amount
from negsched.model.division import Division
from negsched.model.instance import Instance
from negsched.model.numbers import Exact
from negsched.model.settlement import Settlement
from negsched.model.standing import MOVED
from negsched.report.figures import Money, clipped, counted, printable
from negsched.report.firms import firm_title
from negsched.report.moments import duration_in_words, moment_in_words, moments_text

MOVE_HEADINGS = ("Moved", "Firm", "Old start", "New start", "Later by")
_MOST_NAMED = 5


def change_sentences(
    after: Sequence[FirmSchedule], deal: Settlement | None, division: Division | None, money: Money
) -> list[str]:
    """Return nothing unless these are the schedules of a re-plan."""
    book = after[0].instance
    if (standing := book.standing) is None:
        return []
    frozen = f", with the next {duration_in_words(book, standing.freeze)} frozen" if standing.freeze else ""
    made, shipped = map(len, standing.kept.values())
    kept = f"{counted(made, 'job')} at the manufacturer and {shipped:,} in dispatch" if made else "none"
    lines = [f"Re-planned {moment_in_words(book, standing.now)}{frozen}. Kept: {kept}."]
    for word, names in (("New", [book.job[job] for job in sorted(standing.new)]), ("Gone", standing.gone)):
        if names:
            more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
            lines[0] += (
                f" {word}: {', '.join(clipped(printable(each), 40) for each in names[:_MOST_NAMED])}{more}."
            )
    lines.append(_moved_sentence(after))
    if deal is not None:
        total, earlier = standing.paid + deal.compensation, money(standing.paid)
        way = "by" if total < 0 else "to"
        parts = f"{earlier} before this re-plan and {money(deal.compensation)} with it"
        lines.append(f"Agreed so far: {money(abs(Fraction(total)))} paid {way} the manufacturer ({parts}).")
    if division is not None and len(paid := standing.paid_with(division)) > 1:
        each = (
            f"{printable(name)} {'is paid' if own < 0 else 'pays'} {money(abs(Fraction(own)))}"
            for name, own in paid.items()
        )
        lines.append(f"In all, {', '.join(each)}.")
    return lines


def moved_jobs(after: Sequence[FirmSchedule]) -> set[int]:
    return {job for each in after for job, (change, _) in enumerate(each.changes) if change == MOVED}


def change_text(schedule: FirmSchedule, job: int) -> str:
    """Return "kept", "new", nothing, or the shift, as in "+2.5", with the machine that the job leaves."""
    change, shift = schedule.changes[job]
    if change != MOVED or shift is None:
        return change
    return ", ".join(filter(None, (signed(shift), _machine_left(schedule, job))))


def change_in_words(schedule: FirmSchedule, job: int) -> str:
    change, shift = schedule.changes[job]
    if change != MOVED or shift is None:
        return change.capitalize() or "Not moved"
    way = (
        f"{duration_in_words(schedule.instance, abs(Fraction(shift)))} {'later' if shift > 0 else 'earlier'}"
    )
    return "Moved " + ", ".join(filter(None, (way * bool(shift), _machine_left(schedule, job))))


def signed(shift: Exact) -> str:
    return "+" * (shift > 0) + amount(shift) if shift else ""


def largest_moves(after: Sequence[FirmSchedule], most: int) -> tuple[list[tuple[str, ...]], int]:
    """Return the rows of the largest moves, and how many more there are."""
    book = after[0].instance
    moves = [
        (schedule, job, shift)
        for schedule in after
        for job, (change, shift) in enumerate(schedule.changes)
        if change == MOVED
    ]
    moves.sort(key=lambda move: (-abs(Fraction(move[2] or 0)), move[0].start[move[1]] * move[0].unit))
    rows: list[tuple[str, ...]] = []
    for schedule, job, shift in moves[:most]:
        start, firm = (
            schedule.start[job] * schedule.unit,
            firm_title(book, book.stage[job] * schedule.has_due_dates),
        )
        was = "" if shift is None else _moment(book, start - shift)
        later = "" if shift is None else change_text(schedule, job)
        rows.append(
            (clipped(printable(book.job[job]), 24), clipped(firm, 16), was, _moment(book, start), later)
        )
    return rows, len(moves) - len(rows)


def _moved_sentence(after: Sequence[FirmSchedule]) -> str:
    count = len(moved_jobs(after))
    if not count:
        return "No job moves."
    shifts = [0, *(shift for each in after for _, shift in each.changes if shift)]
    ways = [
        f"{duration_in_words(after[0].instance, abs(Fraction(shift)))} {way}"
        for shift, way in ((min(shifts), "earlier"), (max(shifts), "later"))
        if shift
    ]
    reach = f", up to {' and '.join(ways)}" if ways else ""
    return f"{counted(count, 'job')} move{'s' * (count == 1)}{reach}."


def _machine_left(schedule: FirmSchedule, job: int) -> str:
    assert schedule.instance.standing is not None
    machine = schedule.instance.standing.slots[schedule.firm][job].machine
    return f"from machine {machine + 1}" if machine != schedule.machine[job] else ""


def _moment(book: Instance, time: Exact) -> str:
    return moments_text(book, [1], Fraction(time))[0] if book.calendar else amount(time)
