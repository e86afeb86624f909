from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.advice.operations import find_moves
from utility.jobs.kinds import JobKind
from utility.jobs.models import Job
from utility.jobs.progress import Progress
from utility.web.slots import Link


class FindMoves(JobKind):
    name = "tariff-moves"
    label = _("Looking for tariff moves")

    def run(self, job: Job, progress: Progress) -> dict[str, int]:
        return {"waiting": find_moves(date.fromisoformat(job.parameters["day"]), progress)}

    def result_url(self, job: Job) -> str:
        return reverse("advice:moves")

    def parent(self, job: Job) -> Link:
        return Link(_("Tariff moves"), self.result_url(job))
