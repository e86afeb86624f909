from tariffs.drafts.models import APPROVAL_KIND, Draft
from tariffs.price_lists.models import PublishedVersion
from tariffs.price_lists.queries import book_with, price_book, published_on, unpriced_tariffs
from tariffs.rating.faults import ScheduleError
from tariffs.rating.schema import Version, natural_order
from utility.approvals.models import Approval
from utility.approvals.queries import approvals_of
from utility.messages import Message
from utility.periods import ONE_DAY


def baseline(draft: Draft) -> PublishedVersion | None:
    """The version that would hold on the draft's first day, were it not for the draft."""
    version = draft.version
    return published_on(version.schedule, version.valid_from, before=draft.published)


def same_day(version: Version) -> PublishedVersion | None:
    published = published_on(version.schedule, version.valid_from)
    return published if published and published.valid_from == version.valid_from else None


def latest_request(draft: Draft) -> Approval | None:
    return approvals_of(APPROVAL_KIND, draft).first()


def overlap(draft: Draft) -> Message | None:
    """What keeps the draft from being published beside the versions that there are now."""
    version = draft.version
    if (rival := same_day(version)) and rival != draft.replaces:
        return Message(
            "A version already starts on %(day)s. Choose another first day, or choose to replace it.",
            day=version.valid_from,
        )
    try:
        book_with(price_book(), version)
    except ScheduleError as error:
        return error.faults[0].cause
    return None


def cautions(draft: Draft) -> list[Message]:
    """What both managers should know, though it stops nothing."""
    version, displaced, found = draft.version, baseline(draft), []
    if draft.replaces:
        found.append(Message("It takes the place of the version that starts on the same day."))
    if displaced is None:
        found.append(Message("No version of %(schedule)s starts before this one.", schedule=version.schedule))
    elif draft.copied_from and draft.copied_from != displaced:
        found.append(
            Message(
                "It follows the version from %(day)s but is not a copy of it, so it may undo its changes.",
                day=displaced.valid_from,
            )
        )
    following = PublishedVersion.objects.filter(
        schedule=version.schedule, valid_from__gt=version.valid_from
    ).first()
    if version.valid_until and (not following or following.valid_from > version.valid_until + ONE_DAY):
        found.append(
            Message("No version takes over after %(day)s, so billing stops there.", day=version.valid_until)
        )
    elif following:
        found.append(Message("It holds only until the version from %(day)s.", day=following.valid_from))
    if unpriced := unpriced_tariffs(version):
        codes = ", ".join(sorted(unpriced, key=natural_order))
        found.append(Message("These tariffs lack prices, and cannot be billed: %(codes)s.", codes=codes))
    return found
