"""What the models and the sources of relations work with: the order, and a relation in it."""
