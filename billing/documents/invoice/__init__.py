"""The PDF of an invoice or credit note, made only from what the invoice stored."""
