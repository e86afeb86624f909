from datetime import date
from typing import Any

from django.db import transaction
from django.dispatch import receiver

from billing.repricing.models import JOB_KIND, Impact
from billing.repricing.queries import impact_of, is_stale, latest_year
from tariffs.drafts.models import Draft
from tariffs.drafts.operations import draft_submitted
from tariffs.drafts.queries import baseline
from utility.jobs.models import Job
from utility.jobs.operations import start_job
from utility.messages import Message, Refusal
from utility.periods import Period
from utility.staff.models import User


@transaction.atomic
def start_impact(draft: Draft, period: Period, *, by: User) -> Impact:
    locked = Draft.objects.select_for_update().filter(pk=draft.pk, published=None).first()
    if locked is None:
        raise Refusal(Message("This is no longer a draft."))
    Impact.objects.filter(draft=locked).delete()
    return Impact.objects.create(
        draft=locked,
        job=start_job(JOB_KIND, {"draft": locked.pk}, by=by),
        digest=locked.digest,
        baseline=baseline(locked),
        start=period.start,
        end=period.end,
    )


@receiver(draft_submitted)
def _prepare_for_the_approver(draft: Draft, by: User, today: date, **kwargs: Any) -> None:
    impact = impact_of(draft)
    if impact is None or is_stale(impact) or impact.job.state == Job.State.FAILED:
        start_impact(draft, impact.period if impact else latest_year(today), by=by)
