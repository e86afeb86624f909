from django import template

from tariffs.price_lists.naming import code_and_name, shown_code

register = template.Library()
register.filter("tariff_code", shown_code)
# `code|named:name` gives "A.1 Almenn notkun".
register.filter("named", code_and_name)
