"""What is to blame when relations break: one pure diagnosis for every kind of relation."""
