"""One page on what an order decided, for the terminal, the web and Word."""
