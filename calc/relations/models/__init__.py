"""Relations that a model's method gives."""
