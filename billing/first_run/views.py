from contextlib import suppress

from django.contrib import messages
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from billing.first_run.forms import DetailsForm, ManagerForm, ScheduleForm
from billing.first_run.operations import set_up_utility
from utility.messages import Refusal
from utility.profile.queries import current_profile
from utility.staff.access import Access, allow, sign_in
from utility.staff.first_run import is_the_secret
from utility.staff.models import User


@allow(Access.PUBLIC)
@never_cache
def start(request: HttpRequest, secret: str) -> HttpResponse:
    posted = request.POST if request.method == "POST" else None
    if not is_the_secret(secret):
        raise Http404
    if User.objects.exists():
        if posted is None:
            raise Http404
        # The second click of a double click.
        return redirect("/")
    details = DetailsForm(posted, instance=current_profile())
    manager, prices = ManagerForm(posted), ScheduleForm(posted)
    forms: list[BaseForm] = [details, manager, prices]
    if not all(form.is_valid() for form in forms):
        return render(request, "billing/first_run/start.html", {"forms": forms})
    password, schedule = manager.cleaned_data["new_password"], prices.cleaned_data["schedule"]
    # The one refusal is that another request came first.
    with suppress(Refusal):
        sign_in(request, set_up_utility(details.instance, manager.instance, password, schedule))
        messages.success(
            request,
            _("The utility is set up. Add a second manager next, as nobody approves their own work."),
        )
    return redirect("/")
