"""How fast, large and hungry the invoice PDF is."""

import time
from dataclasses import dataclass
from statistics import median

from billing.benchmark.baseline import layout_seconds
from billing.benchmark.memory import peak_megabytes
from billing.documents.invoice.page import render_invoice
from billing.invoices.models import Invoice

_PER_ROUND = 100


@dataclass(frozen=True)
class PdfFigures:
    seconds: float
    baseline_seconds: float
    ratio: float
    largest_bytes: int
    megabytes_at_first: int
    megabytes_at_last: int


def measure_pdfs(count: int) -> PdfFigures:
    """CPU time, in rounds that alternate with the baseline, so that both meet the same machine."""
    ours, plain, sizes, memory = [], [], [], []
    latest = Invoice.objects.order_by("-number").prefetch_related("lines")
    render_invoice(latest[0])
    for first in range(0, count, _PER_ROUND):
        invoices = list(latest[first : first + _PER_ROUND])
        started = time.process_time()
        sizes += [len(render_invoice(invoice)) for invoice in invoices]
        ours.append((time.process_time() - started) / len(invoices))
        plain.append(layout_seconds(10))
        memory.append(peak_megabytes())
    ratio = median(one / other for one, other in zip(ours, plain, strict=True))
    return PdfFigures(median(ours), median(plain), ratio, max(sizes), memory[0], memory[-1])
