"""Relations within and between tables."""
