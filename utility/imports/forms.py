from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from utility import formats
from utility.imports.importer import Importer
from utility.messages import Refusal
from utility.spreadsheets import limits
from utility.spreadsheets.columns import DateForm


def size_error(size: int) -> str:
    """Empty where a file of that size is taken."""
    try:
        limits.check_size(size)
    except Refusal as refusal:
        return formats.say(refusal.message)
    return ""


class UploadForm(forms.Form):
    kind = forms.ChoiceField(label=_("What the file holds"))
    date_form = forms.ChoiceField(
        label=_("Dates such as 01/02/1991"),
        required=False,
        choices=[("", _("Day first, as in Iceland")), (DateForm.MONTH_FIRST.value, _("Month first"))],
    )
    file = forms.FileField(label=_("File"), help_text=_("Excel (xlsx), CSV or TSV."), max_length=255)

    def __init__(self, *args: Any, importers: list[type[Importer]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["kind"].choices = [("", "—"), *((one.name, one.label) for one in importers)]  # type: ignore[attr-defined]
        most = limits.MAX_FILE_BYTES
        self.fields["file"].widget.attrs |= {
            "data-most-bytes": str(most),
            "data-too-large": size_error(most + 1),
        }

    def clean_file(self) -> Any:
        if error := size_error(self.cleaned_data["file"].size):
            raise forms.ValidationError(error)
        return self.cleaned_data["file"]

    def options(self) -> dict[str, str]:
        return {"date_form": form} if (form := self.cleaned_data["date_form"]) else {}
