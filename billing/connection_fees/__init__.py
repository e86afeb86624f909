"""Invoices the fees of service connections, and tells their applications when they are paid."""
