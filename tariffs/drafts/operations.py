"""Every change to a draft goes through `revise`, which takes back a request for approval."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.dispatch import Signal

from tariffs.drafts.models import APPROVAL_KIND, Draft
from tariffs.drafts.queries import baseline, overlap, same_day
from tariffs.price_lists import storing
from tariffs.price_lists.models import PublishedVersion
from tariffs.price_lists.operations import lock_price_lists, publish_version
from tariffs.rating import repricing, reshaping
from tariffs.rating.loading import version_from_data
from tariffs.rating.schema import Text, Version
from utility.approvals.models import Approval
from utility.approvals.operations import request_approval, withdraw_request
from utility.messages import Message, Refusal
from utility.staff.models import User

# Sent with `draft`, `by` and `today`, so that billing can work out what the draft would do.
draft_submitted = Signal()


def copy_version(
    published: PublishedVersion, first_day: date, *, by: User, source: str = "", replacing: bool = False
) -> Draft:
    """The copy does not keep the original's source, which does not vouch for the new prices."""
    version = _with(repricing.starting_on(published.version, first_day), source=source or None)
    if first_day == published.valid_from:
        version = _with(
            version, date_assumed=published.version.date_assumed, valid_until=published.version.valid_until
        )
    summary = Message("Copied the version from %(day)s.", day=published.valid_from)
    return _start(Draft(copied_from=published), version, summary, by, replacing)


def draft_from_file(version: Version, *, by: User, replacing: bool = False) -> Draft:
    return _start(Draft(), version, Message("Uploaded a file."), by, replacing)


@transaction.atomic
def _start(draft: Draft, version: Version, summary: Message, by: User, replacing: bool) -> Draft:
    draft.data, draft.digest = storing.text_and_digest(version)
    draft.replaces = same_day(version) if replacing else None
    _refuse_overlap(draft)
    draft.save()
    draft.edits.create(summary=summary.to_json(), made_by=by)
    return draft


@transaction.atomic
def revise(
    draft: Draft,
    change: Callable[[Version], Version],
    summary: Message,
    *,
    by: User,
    today: date,
    replacing: bool | None = None,
) -> Draft:
    """`replacing` is given by changes that can move the first day."""
    draft = _locked(draft)
    before, version = (draft.version, draft.replaces), change(draft.version)
    draft.data, draft.digest = storing.text_and_digest(version)
    if replacing is not None:
        draft.replaces = same_day(version) if replacing else None
        _refuse_overlap(draft)
    if (version, draft.replaces) == before:
        draft.refresh_from_db()
        return draft
    withdraw_request(APPROVAL_KIND, draft, by=by, today=today)
    draft.save()
    draft.edits.create(summary=summary.to_json(), made_by=by)
    return draft


def set_prices(
    draft: Draft,
    prices: Mapping[str, Decimal],
    points: Mapping[str, Decimal] | None = None,
    *,
    by: User,
    today: date,
) -> Draft:
    def change(version: Version) -> Version:
        return repricing.with_prices(repricing.with_points(version, points or {}), prices, unlink=True)

    summary = Message("Prices changed: %(count)s.", count=len({*prices, *(points or ())}))
    return revise(draft, change, summary, by=by, today=today)


def raise_prices(draft: Draft, percent: Decimal, *, by: User, today: date) -> Draft:
    summary = Message("Changed all prices by %(percent)s%%.", percent=percent)
    return revise(draft, lambda version: repricing.raised_by(version, percent), summary, by=by, today=today)


def set_point_value(draft: Draft, value: Decimal, *, by: User, today: date) -> Draft:
    summary = Message("Set the point value to %(value)s kr.", value=value)
    return revise(
        draft, lambda version: repricing.with_point_value(version, value), summary, by=by, today=today
    )


def set_costs(draft: Draft, percents: Sequence[Decimal], *, by: User, today: date) -> Draft:
    """`percents` holds the change in each cost item."""
    factors = [1 + percent / 100 for percent in percents]
    summary = Message("Worked out the point value from the cost items.")
    return revise(draft, lambda version: repricing.with_costs(version, factors), summary, by=by, today=today)


def add_tariff(
    draft: Draft, code: str, like: str, name: Text, clause: str, *, by: User, today: date
) -> Draft:
    """`like` may also be a tariff that the draft has retired, which is how one is brought back."""

    def change(version: Version) -> Version:
        displaced = baseline(draft)
        source = displaced.version if displaced and like not in version.tariffs else version
        if like not in source.tariffs:
            raise Refusal(Message("There is no tariff %(tariff)s.", tariff=like), "like")
        return reshaping.with_tariff(version, code, source, like, name, clause)

    summary = Message("Added the tariff %(tariff)s, from a copy of %(other)s.", tariff=code, other=like)
    return revise(draft, change, summary, by=by, today=today)


def retire_tariff(draft: Draft, code: str, *, by: User, today: date) -> Draft:
    summary = Message("Retired the tariff %(tariff)s.", tariff=code)
    return revise(draft, lambda version: reshaping.without_tariff(version, code), summary, by=by, today=today)


def set_details(draft: Draft, details: Mapping[str, Any], *, replacing: bool, by: User, today: date) -> Draft:
    summary = Message("Changed the dates or the wording.")
    return revise(
        draft, lambda version: _with(version, **details), summary, by=by, today=today, replacing=replacing
    )


def replace_content(draft: Draft, version: Version, *, replacing: bool, by: User, today: date) -> Draft:
    if version.schedule != draft.version.schedule:
        message = Message(
            "The file is for the price list %(other)s, and this draft for %(schedule)s.",
            other=version.schedule,
            schedule=draft.version.schedule,
        )
        raise Refusal(message, "file")
    return revise(
        draft, lambda old: version, Message("Uploaded a file."), by=by, today=today, replacing=replacing
    )


@transaction.atomic
def submit(draft: Draft, *, by: User, today: date, reason: str = "") -> Approval:
    draft = _locked(draft)
    _refuse_overlap(draft)
    approval = request_approval(APPROVAL_KIND, draft, by=by, reason=reason)
    draft_submitted.send(Draft, draft=draft, by=by, today=today)
    return approval


@transaction.atomic
def discard(draft: Draft, *, by: User, today: date) -> None:
    draft = _locked(draft)
    withdraw_request(APPROVAL_KIND, draft, by=by, today=today)
    draft.delete()


def publish_approved(draft: Draft, approval: Approval) -> None:
    """Runs in the transaction that approves it."""
    lock_price_lists()
    _refuse_overlap(draft)
    authors = dict.fromkeys(str(edit.made_by) for edit in draft.edits.select_related("made_by"))
    draft.published = publish_version(
        draft.version,
        origin=PublishedVersion.Origin.STAFF,
        entered_by=", ".join(authors),
        approved_by=str(approval.decided_by),
    )
    draft.save()


def _locked(draft: Draft) -> Draft:
    locked = Draft.objects.select_for_update().filter(pk=draft.pk).first()
    if locked is None:
        raise Refusal(Message("The draft has been discarded."))
    if locked.published_id:
        raise Refusal(
            Message("This version is published, and can no longer change. Make a new one from a copy.")
        )
    return locked


def _refuse_overlap(draft: Draft) -> None:
    if cause := overlap(draft):
        raise Refusal(cause, "valid_from")


def _with(version: Version, **details: Any) -> Version:
    return version_from_data(version.model_dump(mode="json", by_alias=True) | details)
