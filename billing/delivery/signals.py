from django.dispatch import Signal

# Sent with `deliveries` and `day` the first time that they go out, inside the transaction that records it.
# A receiver works in bulk, and must not fail: mail whose record is rolled back is sent again.
delivered = Signal()
