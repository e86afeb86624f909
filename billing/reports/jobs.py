from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.reports.unbilled import work_out
from utility.jobs.kinds import JobKind
from utility.jobs.models import Job
from utility.jobs.progress import Progress
from utility.web.slots import Link


class UnbilledUse(JobKind):
    name = "unbilled-use"
    label = _("Use not yet billed")

    def run(self, job: Job, progress: Progress) -> dict[str, Any]:
        return work_out(date.fromisoformat(job.parameters["day"]), progress)

    def result_url(self, job: Job) -> str:
        return reverse("reports:unbilled", query={"day": job.parameters["day"]})

    def parent(self, job: Job) -> Link:
        return Link(_("Reports"), reverse("reports:index"))
