"""The one function that turns terms and usage into the lines of a bill."""

from collections.abc import Sequence
from datetime import date
from decimal import DecimalException
from itertools import pairwise

from tariffs.rating import assembly, running, scrutiny, yearly
from tariffs.rating.book import PriceBook
from tariffs.rating.inputs import Terms, Usage
from tariffs.rating.lines import Rating
from tariffs.rating.metering import Metered
from tariffs.rating.pieces import Part, Piece, cut, terms_index
from tariffs.rating.stint import stints_of
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY


def rate(
    book: PriceBook,
    terms: Sequence[Terms],
    usage: Sequence[Usage],
    *,
    bill_from: date | None = None,
    final: bool = False,
) -> Rating:
    """Price consecutive reading periods of one customer at one installation.

    Usage before `bill_from` is already billed. Pass all of it that overlaps that calendar year, as it was
    billed: charges that go by the year are billed as the year so far less the year up to `bill_from`.
    `final` says that supply ends with this usage, so the year is settled now.
    """
    if not usage:
        return Rating(())
    bill_from = bill_from or usage[0].period.start
    _check_order(terms, usage, bill_from)
    # Of terms that start on the same day, only the last ever hold.
    terms = list({own.start: own for own in terms}.values())
    try:
        return _rate(book, _pieces(book, terms, usage, bill_from), final)
    except DecimalException:
        raise Refusal(Message("The figures are too large to be priced.")) from None


def _check_order(terms: Sequence[Terms], usage: Sequence[Usage], bill_from: date) -> None:
    for earlier, later in pairwise(usage):
        if earlier.period.end != later.period.start:
            raise Refusal(Message("The reading periods do not meet on %(day)s.", day=earlier.period.end))
    if any(later.start < earlier.start for earlier, later in pairwise(terms)):
        raise Refusal(Message("The installation's terms are not in the order of their dates."))
    if bill_from != usage[-1].period.end and all(bill_from != own.period.start for own in usage):
        raise Refusal(Message("A bill cannot start on %(day)s, where no reading period does.", day=bill_from))


def _pieces(book: PriceBook, terms: Sequence[Terms], usage: Sequence[Usage], bill_from: date) -> list[Piece]:
    start = _first_day_that_matters(book, terms, usage[0].period.start, bill_from)
    return [
        piece
        for own in usage
        if own.period.end > start
        for piece in cut(book, terms, Metered(own), start, billed_now=own.period.start >= bill_from)
    ]


def _first_day_that_matters(
    book: PriceBook, terms: Sequence[Terms], first_day: date, bill_from: date
) -> date:
    """Of what is already billed, only the stint that the last bill left open can still change."""
    earliest = max(first_day, bill_from.replace(month=1, day=1))
    if earliest == bill_from or (terms and terms[0].start >= bill_from):
        return bill_from
    index = terms_index(terms, bill_from - ONE_DAY)
    schedule, code = terms[index].schedule, terms[index].tariff
    if not book.looks_back(schedule, code):
        return bill_from
    while index and (terms[index - 1].schedule, terms[index - 1].tariff) == (schedule, code):
        index -= 1
    return max(earliest, terms[index].start)


def _rate(book: PriceBook, pieces: list[Piece], final: bool) -> Rating:
    billed = [piece for piece in pieces if piece.billed_now]
    parts: list[Part] = []
    for piece in billed:
        scrutiny.refuse_gaps(book, piece)
        if piece.facts.rentals or piece.facts.rented_value:
            parts += running.rental_parts(piece)
    parts += running.relief_parts(billed)
    flags = list(scrutiny.flags_of_pieces(billed))
    drafts: list[assembly.Draft] = []
    for stint in stints_of(pieces, final):
        so_far = yearly.parts_of(stint)
        parts += [part for part in so_far if part.piece.billed_now and not part.heading.to_date]
        if any(piece.plan.to_date for piece in stint.pieces):
            earlier = stint.before_this_bill()
            already = yearly.parts_of(earlier) if earlier else []
            drafts += assembly.to_date_drafts(_to_date(so_far), _to_date(already), stint.settled)
        if any(piece.plan.looks_back for piece in stint.pieces):
            flags += scrutiny.flags_of_stint(stint)
    drafts += assembly.running_drafts(parts)
    return Rating(assembly.finish(drafts, pieces), tuple(dict.fromkeys(flags)))


def _to_date(parts: list[Part]) -> list[Part]:
    return [part for part in parts if part.heading.to_date]
