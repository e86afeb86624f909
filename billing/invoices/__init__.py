"""Invoices and credit notes: numbered without gaps, booked as they are issued, and never changed."""
