from collections import Counter
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.collection.daily import run_day
from utility.jobs.kinds import JobKind
from utility.jobs.models import Job
from utility.jobs.progress import Progress
from utility.web.slots import Link


class Collect(JobKind):
    name = "collection"
    label = _("Taking the day's collection steps")

    def run(self, job: Job, progress: Progress) -> dict[str, int]:
        steps = run_day(date.fromisoformat(job.parameters["day"]), by=job.started_by, progress=progress)
        return Counter(step.action.value for step in steps)

    def result_url(self, job: Job) -> str:
        return reverse("collection:day", query={"run": job.pk})

    def parent(self, job: Job) -> Link:
        return Link(_("The day's steps"), reverse("collection:day"))
