from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.repricing import correcting
from billing.repricing.impact import work_out
from billing.repricing.models import JOB_KIND, Impact
from tariffs.price_lists.models import PublishedVersion
from utility.jobs.kinds import JobKind
from utility.jobs.models import Job
from utility.jobs.progress import Progress
from utility.messages import Message, Refusal
from utility.staff.models import User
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


class CorrectReachedBills(JobKind):
    name = correcting.JOB_KIND
    label = _("Correcting bills")

    def run(self, job: Job, progress: Progress) -> None:
        asked, by = job.parameters, User.objects.get(pk=job.started_by_id or 0)
        published, today = PublishedVersion.objects.get(pk=asked["version"]), date.fromisoformat(asked["day"])
        if refused := correcting.correct_bills(published, asked["note"], progress, by=by, today=today):
            raise Refusal(
                Message(
                    "Installations that could not be corrected: %(count)s. Their bills are still in the "
                    "list, where correcting one shows why. The others are dealt with.",
                    count=len(refused),
                )
            )

    def result_url(self, job: Job) -> str:
        return reverse("corrections:list")

    def parent(self, job: Job) -> Link:
        url = reverse("repricing:version-bills", args=[job.parameters["version"]])
        return Link(_("Bills it would change"), url)
