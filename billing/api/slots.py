from django.utils.translation import gettext_lazy as _

from utility.web.slots import Section, add_to_menu

add_to_menu(Section.SETUP, 70, _("API tokens"), "api:tokens", "key")
