from django.utils.translation import gettext_lazy as _

from utility.web.slots import Section, add_to_menu

add_to_menu(Section.BILLING, 85, _("Reports"), "reports:index", "chart-column")
