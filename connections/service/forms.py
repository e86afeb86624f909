from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from connections.service.models import ServiceConnection
from utility.web.fields import DayInput, LookupInput


class ConnectionForm(forms.ModelForm[ServiceConnection]):
    class Meta:
        model = ServiceConnection
        fields = ["address", "postcode", "line", "amps", "phases", "kva", "connected_on", "is_temporary"]
        field_classes = {"connected_on": DayInput}


class ConnectionInput(LookupInput):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(reverse_lazy("service:suggest"), **{"label": _("Service connection"), **kwargs})

    def prepare_value(self, value: Any) -> Any:
        return value.number if isinstance(value, ServiceConnection) else value

    def clean(self, value: Any) -> ServiceConnection | None:
        if not (typed := super().clean(value)):
            return None
        if found := ServiceConnection.objects.filter(number__in=[typed, typed.upper()]).first():
            return found
        raise ValidationError(
            _("No service connection has this number. Type an address, and choose from the list.")
        )
