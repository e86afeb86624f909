import re

from django import forms
from django.utils.translation import gettext_lazy as _

from utility.profile.models import Profile

DETAILS = ["name", "kennitala", "vat_number", "address", "postcode", "town", "email", "phone", "bank_account"]


class ProfileForm(forms.ModelForm[Profile]):
    bank_account = forms.CharField(label=_("Bank account"))

    sections = [
        (_("Printed on every document"), DETAILS),
        (_("Month end"), ["cutoff_day", "automatic_month_end", "hold_factor", "hold_margin"]),
        (_("Payment terms"), ["due_days", "final_due_days", "large_credit"]),
        (_("Readings"), ["low_use_factor", "high_use_factor"]),
    ]

    class Meta:
        model = Profile
        fields = [field.name for field in Profile._meta.fields if field.editable and not field.primary_key]

    def clean_bank_account(self) -> str:
        """People leave out the hyphens, or the leading zeros of each part."""
        typed: str = self.cleaned_data["bank_account"]
        parts = re.fullmatch(r"(\d{4})(\d{2})(\d{6})", typed) or re.fullmatch(
            r"(\d{1,4})[- ](\d\d)[- ](\d{1,6})", typed
        )
        return f"{parts[1]:0>4}-{parts[2]}-{parts[3]:0>6}" if parts else typed
