"""Invoices and credit notes as UBL, under Peppol BIS Billing 3.0 and the Icelandic TS 236."""
