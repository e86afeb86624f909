from django.dispatch import Signal

# Sent inside an import's transaction, once for each batch, when its installations are stored in full.
# Arguments: `installations`; `terms`, their stored `Terms`, oldest first for each; `by`; `today`.
# A dry run sends it too and is rolled back, so a receiver only writes to the database, and in bulk.
installations_taken_over = Signal()
