"""What a service connection costs: a version of a price list and a request give the lines of a quote."""
