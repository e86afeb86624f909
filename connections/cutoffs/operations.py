from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import UTC, date, datetime, timedelta
from hashlib import sha256

from django.db import transaction
from django.db.models import QuerySet
from simple_history.utils import bulk_create_with_history

from connections.cutoffs.limits import Spell, breaches, midnight, spells_of
from connections.cutoffs.models import Cutoff, Group
from connections.cutoffs.roster import Held, Roster, Selection, held_on, histories_of
from connections.installations.models import Installation
from tariffs.price_lists.naming import code_for_message
from tariffs.price_lists.queries import needs_if_known, price_book
from utility.messages import Message, Refusal
from utility.periods import ONE_DAY
from utility.records.counters import take_numbers
from utility.staff.models import User

_LONGEST = timedelta(days=366)
_Member = Group.installations.through


def lock_log() -> None:
    """Cut-offs are judged together, so only one writer adds or removes them at a time."""
    take_numbers("cut-offs", 1)


def new_cutoff(
    start: datetime, end: datetime, *, cause: str, notified_at: datetime | None, label: str, today: date
) -> Cutoff:
    """Unsaved, and without its group. Times are kept to the minute."""
    start, end = _to_the_minute(start), _to_the_minute(end)
    notified_at = notified_at and _to_the_minute(notified_at)
    if end <= start:
        raise Refusal(Message("Supply must come on again after it went off."), "end")
    if end - start > _LONGEST:
        raise Refusal(Message("A cut-off cannot last more than a year."), "end")
    if end > midnight(today + ONE_DAY):
        raise Refusal(Message("Enter a cut-off once it is over."), "end")
    if notified_at and notified_at > start:
        raise Refusal(Message("Notice is given before the cut-off, not after."), "notified_at")
    return Cutoff(start=start, end=end, cause=cause, notified_at=notified_at, label=label)


@transaction.atomic
def log_cutoff(
    start: datetime,
    end: datetime,
    selection: Selection,
    *,
    cause: str = Cutoff.Cause.LOAD_CONTROL,
    notified_at: datetime | None = None,
    by: User | None,
    today: date,
) -> Cutoff:
    lock_log()
    cutoff = new_cutoff(start, end, cause=cause, notified_at=notified_at, label=str(selection), today=today)
    members = Roster(price_book()).members(selection, cutoff.start.date())
    if Cutoff.objects.filter(start=cutoff.start, end=cutoff.end, group__digest=digest_of(members)).exists():
        raise Refusal(Message("This cut-off is already in the log."))
    store([(cutoff, members)], by=by)
    return Cutoff.objects.get(pk=cutoff.pk)


def store(entries: Sequence[tuple[Cutoff, frozenset[int]]], *, by: User | None) -> None:
    """Save cut-offs with their installations and judge them, in bulk. The caller holds `lock_log`."""
    if not entries:
        return
    digests = {members: digest_of(members) for members in {members for _cutoff, members in entries}}
    groups = Group.objects.in_bulk(digests.values(), field_name="digest")
    new = {
        members: Group(digest=digest, size=len(members))
        for members, digest in digests.items()
        if digest not in groups
    }
    Group.objects.bulk_create(new.values())
    _Member.objects.bulk_create(
        (_Member(group_id=group.pk, installation_id=pk) for members, group in new.items() for pk in members),
        batch_size=5000,
    )
    groups |= {group.digest: group for group in new.values()}
    for cutoff, members in entries:
        cutoff.group = groups[digests[members]]
    cutoffs = bulk_create_with_history([cutoff for cutoff, _members in entries], Cutoff, default_user=by)
    _judge(Spell(min(one.start for one in cutoffs), max(one.end for one in cutoffs)))


@transaction.atomic
def remove_cutoff(cutoff: Cutoff) -> None:
    """For one that was entered by mistake. The others of its days are judged anew."""
    lock_log()
    cutoff.delete()
    _judge(Spell(cutoff.start, cutoff.end))


@transaction.atomic
def review_breach(cutoff: Cutoff, review: str) -> None:
    lock_log()
    cutoff.refresh_from_db()
    if not cutoff.breaches:
        raise Refusal(Message("This cut-off is within the limits."))
    cutoff.state, cutoff.review = Cutoff.State.REVIEWED, review
    cutoff.save()


def digest_of(members: Collection[int]) -> str:
    return sha256(str(sorted(members)).encode()).hexdigest()


def _to_the_minute(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(second=0, microsecond=0)


def _around(spell: Spell) -> QuerySet[Cutoff]:
    """Those of its days, and of the day on either side, which a spell over midnight reaches into."""
    return Cutoff.objects.filter(
        end__gte=midnight(spell.start.date() - ONE_DAY), start__lte=midnight(spell.end.date() + ONE_DAY)
    )


def _judge(changed: Spell) -> None:
    if not (judged := {one.pk: one for one in _around(changed)}):
        return
    known = _around(Spell(min(one.start for one in judged.values()), max(one.end for one in judged.values())))
    by_group = defaultdict(list)
    for cutoff in known:
        by_group[cutoff.group_id].append(cutoff)
    book, found = price_book(), defaultdict[int, dict[Message, list[int]]](dict)
    for (groups, history), ids in _alike(known).items():
        own = [cutoff for group in groups for cutoff in by_group[group]]
        spells = spells_of(own)
        for cutoff in own:
            held = held_on(history, day := cutoff.start.date())
            if not (cutoff.pk in judged and held and needs_if_known(book, held.schedule, held.tariff, day)):
                continue
            rules = book.tariff_on(held.schedule, held.tariff, day).cutoffs
            for breach in breaches(rules, held.season, cutoff, spells) if rules else ():
                named = Message("%(tariff)s: %(breach)s", tariff=code_for_message(held.tariff), breach=breach)
                found[cutoff.pk].setdefault(named, []).extend(ids)
    altered = []
    for pk, cutoff in judged.items():
        listed = [
            {"message": message.to_json(), "installations": sorted(found[pk][message])}
            for message in sorted(found[pk], key=str)
        ]
        if listed != cutoff.breaches:
            cutoff.breaches, cutoff.state = listed, Cutoff.State.BREACH if listed else Cutoff.State.WITHIN
            altered.append(cutoff)
    Cutoff.objects.bulk_update(altered, ["breaches", "state"], batch_size=500)


def _alike(cutoffs: QuerySet[Cutoff]) -> dict[tuple[frozenset[int], tuple[Held, ...]], list[int]]:
    """Installations that are in the same groups and on the same terms need judging only once."""
    members = _Member.objects.filter(group__in=cutoffs.values("group"))
    groups, alike = defaultdict(set), defaultdict(list)
    for pk, group in members.values_list("installation", "group"):
        groups[pk].add(group)
    days = [cutoff.start.date() for cutoff in cutoffs]
    first, last = min(days), max(days)
    for pk, history in histories_of(
        Installation.objects.filter(pk__in=members.values("installation"))
    ).items():
        opening = [held._replace(start=first)] if (held := held_on(history, first)) else []
        changes = [one for one in history if first < one.start <= last]
        alike[frozenset(groups[pk]), (*opening, *changes)].append(pk)
    return alike
