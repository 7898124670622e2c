"""Relations of the amounts in sentences."""
