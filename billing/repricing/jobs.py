from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.repricing.impact import work_out
from billing.repricing.models import JOB_KIND, Impact
from utility.jobs.kinds import JobKind
from utility.jobs.models import Job
from utility.jobs.progress import Progress
from utility.messages import Message, Refusal
from utility.web.slots import Link


class PriceImpact(JobKind):
    name = JOB_KIND
    label = _("Effect on a year's use")

    def run(self, job: Job, progress: Progress) -> None:
        if not (impact := Impact.objects.filter(job=job).first()):
            raise Refusal(Message("This calculation is no longer needed."))
        work_out(impact, progress)

    def result_url(self, job: Job) -> str:
        return reverse("drafts:detail", args=[job.parameters["draft"]])

    def parent(self, job: Job) -> Link:
        return Link(_("Draft"), self.result_url(job))
