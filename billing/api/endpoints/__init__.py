"""Each module has a router. Every operation names the scope that it needs."""
