"""Changes that issue invoices outside month end. Each shows its effect before anything is issued."""
