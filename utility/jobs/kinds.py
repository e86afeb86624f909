"""What can be run as a job. An app describes each kind in its own `jobs.py`:

    class PriceImpact(JobKind):
        name = "price-impact"
        label = _("Price impact")

        def run(self, job, progress):
            for done, chunk in enumerate(chunks):
                progress(done, len(chunks))
            return {"total": "1234"}

        def result_url(self, job):
            return reverse("impact:report", args=[job.pk])

A view calls `start_job("price-impact", {...}, by=user)`, and redirects to the job.
"""

from functools import cache
from typing import Any

from django.utils.module_loading import autodiscover_modules
from django_stubs_ext import StrOrPromise

from utility.jobs.models import Job
from utility.jobs.progress import Progress
from utility.staff.access import Access
from utility.web.slots import Link

_kinds: dict[str, "JobKind"] = {}


class JobKind:
    """Subclassing registers the kind."""

    name: str
    label: StrOrPromise
    # Who may watch the job. The pages that start it and show its result declare their own.
    access = Access.READ

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        _kinds[cls.name] = cls()

    def run(self, job: Job, progress: Progress) -> Any:
        """Do the work, and return its result as JSON data, or raise `Refusal`.

        It starts outside any transaction, and starts again if its worker is killed. So what it
        writes goes in one transaction, and must be safe to repeat.
        """
        raise NotImplementedError

    def result_url(self, job: Job) -> str:
        raise NotImplementedError

    def parent(self, job: Job) -> Link | None:
        """The way back from the page that shows progress or failure."""
        return None


@cache
def all_kinds() -> dict[str, JobKind]:
    autodiscover_modules("jobs")
    return _kinds
