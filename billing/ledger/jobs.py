from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.ledger.queries import trial_balance
from utility.jobs.kinds import JobKind
from utility.jobs.models import Job
from utility.jobs.progress import Progress
from utility.verification import verify
from utility.web.slots import Link


class CheckBooks(JobKind):
    """It reads every invoice and stored PDF, which in a large town takes longer than a page may."""

    name = "check-books"
    label = _("Check the books")

    def run(self, job: Job, progress: Progress) -> dict[str, Any]:
        results = verify(progress)
        return {
            "results": [[claim.to_json(), [one.to_json() for one in breaks]] for claim, breaks in results],
            "accounts": {account.value: str(amount) for account, amount in trial_balance().items()},
        }

    def result_url(self, job: Job) -> str:
        return reverse("ledger:verify")

    def parent(self, job: Job) -> Link:
        return Link(_("Ledger"), reverse("ledger:entries"))
