from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.generic import TemplateView
from django_htmx.http import HttpResponseClientRedirect

from utility.jobs.kinds import all_kinds
from utility.jobs.models import Job
from utility.jobs.progress import standing_of
from utility.web.pages import Page


class JobPage(Page, TemplateView):
    """Shows progress, and goes on to the result when there is one."""

    template_name = "utility/jobs/job.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        job = get_object_or_404(Job, pk=kwargs["pk"])
        kind = all_kinds()[job.kind]
        if not kind.access.allows(request.user):
            raise PermissionDenied
        if job.state == Job.State.DONE:
            go_to = HttpResponseClientRedirect if request.headers.get("HX-Request") else redirect
            return go_to(kind.result_url(job))
        return self.render_to_response(
            self.get_context_data(
                job=job, standing=standing_of(job.pk), title=kind.label, parent=kind.parent(job)
            )
        )
