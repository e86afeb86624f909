from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from tariffs.rating.loading import bundled_schedule_ids, bundled_versions
from utility import formats
from utility.profile.forms import DETAILS, ProfileForm
from utility.staff.forms import UserForm


class DetailsForm(ProfileForm):
    prefix = "utility"
    sections = [(_("The utility"), DETAILS)]

    class Meta(ProfileForm.Meta):
        fields = DETAILS


class ManagerForm(UserForm):
    prefix = "manager"
    again = forms.CharField(
        label=_("The password again"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    sections = [(_("You, the first manager"), ["name", "username", "new_password", "again", "email"])]

    class Meta(UserForm.Meta):
        fields = ["name", "username", "email"]
        help_texts = {"email": _("A link goes there if you forget your password.")}

    def clean_again(self) -> None:
        # Nobody else could put a slip right.
        if self.cleaned_data["again"] != self.data.get(self.add_prefix("new_password")):
            raise forms.ValidationError(_("The two passwords differ."))


def _schedules() -> list[tuple[str, Any]]:
    latest = [bundled_versions(schedule)[-1] for schedule in bundled_schedule_ids()]
    named = [
        (version.schedule, f"{version.name.pick(get_language())} ({formats.day(version.valid_from)})")
        for version in latest
    ]
    return [("", _("None: we will enter our own")), *named]


class ScheduleForm(forms.Form):
    schedule = forms.ChoiceField(
        label=_("Start from a published price list"),
        choices=_schedules,
        required=False,
        help_text=_("The date is that of its latest version. You can change the prices afterwards."),
    )
    sections = [(_("Prices"), ["schedule"])]
