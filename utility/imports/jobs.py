from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from utility.imports.models import Import
from utility.imports.uploads import work_on
from utility.jobs.kinds import JobKind
from utility.jobs.models import Job
from utility.jobs.progress import Progress
from utility.web.slots import Link


class ImportJob(JobKind):
    name = "import"
    label = _("File import")

    def run(self, job: Job, progress: Progress) -> None:
        # An entry that has moved on to a later job is no longer this one's.
        if entry := Import.objects.filter(job=job).first():
            work_on(entry, timezone.localdate(), progress)

    def result_url(self, job: Job) -> str:
        return reverse("imports:detail", args=[job.parameters["import"]])

    def parent(self, job: Job) -> Link:
        return Link(_("Import and export"), reverse("imports:list"))
