"""Getting invoices and letters to customers: by e-mail, on paper, or as e-invoices."""
