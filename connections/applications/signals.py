"""What billing is asked to do. Each is sent with `application`, `by` and `today`, and may be refused."""

from django.dispatch import Signal

# The receiver issues the invoice, and calls `operations.record_invoice`.
fee_falls_due = Signal()
# Sent with `reason` too, before an invoiced application is called off. The receiver credits the invoice.
fee_called_off = Signal()
