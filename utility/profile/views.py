from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from utility.profile.forms import ProfileForm
from utility.profile.models import Profile
from utility.profile.queries import current_profile
from utility.staff.access import Access
from utility.web.pages import FormPage, HistoryPage
from utility.web.slots import Link


class ProfileEdit(FormPage):
    access = Access.MANAGER
    title = _("The utility")
    form_class = ProfileForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": current_profile()}

    def get_links(self) -> list[Link]:
        return [Link(_("History"), reverse("profile:history"))]

    def perform(self, form: Any) -> str:
        form.save()
        return reverse("profile:edit")


class ProfileHistory(HistoryPage[Profile]):
    def get_object(self, queryset: QuerySet[Profile] | None = None) -> Profile:
        return current_profile()

    def get_trails(self) -> list[QuerySet[Any]]:
        return [Profile.history.all()]
