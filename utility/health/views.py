from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from utility.health.queries import DOWN, state_of_parts
from utility.staff.access import Access, allow


@allow(Access.PUBLIC)
@never_cache
@require_safe
def check(request: HttpRequest) -> JsonResponse:
    parts = state_of_parts()
    return JsonResponse(parts, status=503 if DOWN in parts.values() else 200)
