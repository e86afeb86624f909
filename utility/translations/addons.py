"""What users see from the Django add-ons that ship no Icelandic. Naming it here gets it translated."""

from django.utils.translation import gettext_noop

STRINGS = [
    # django-tables2
    gettext_noop("next"),
    gettext_noop("previous"),
    # django-filter
    gettext_noop("%s (descending)"),
    gettext_noop("Range query expects two values."),
    # django-simple-history
    gettext_noop("Changed"),
    gettext_noop("Created"),
    gettext_noop("Deleted"),
]
