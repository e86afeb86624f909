"""Numbers without gaps."""

from django.db import connection
from django.db.models import F, Model

from utility.records.models import Counter


def take_numbers(series: str, count: int) -> range:
    """The next numbers of a series.

    The counter stays locked until the caller's transaction ends, and a rollback gives them back.
    """
    if not connection.in_atomic_block:
        raise RuntimeError("Numbers are taken in the transaction that uses them.")
    Counter.objects.bulk_create([Counter(name=series)], ignore_conflicts=True)
    Counter.objects.filter(name=series).update(last=F("last") + count)
    last = Counter.objects.get(name=series).last
    return range(last - count + 1, last + 1)


def free_numbers(model: type[Model], prefix: str, count: int = 1) -> list[str]:
    """Unused values, such as V000041, for a `number` field that also holds imported numbers."""
    found: list[str] = []
    while len(found) < count:
        wanted = [
            f"{prefix}{number:06}" for number in take_numbers(model._meta.label_lower, count - len(found))
        ]
        in_use = model._default_manager.filter(number__range=(wanted[0], wanted[-1]))
        taken = set(in_use.values_list("number", flat=True))
        found += [number for number in wanted if number not in taken]
        if taken:
            _skip_past_used(model, prefix)
    return found


def _skip_past_used(model: type[Model], prefix: str) -> None:
    ours = model._default_manager.filter(number__regex=rf"^{prefix}[0-9]{{6}}$").order_by("-number")
    highest = int(ours.values_list("number", flat=True)[0].removeprefix(prefix))
    Counter.objects.filter(name=model._meta.label_lower, last__lt=highest).update(last=highest)
