"""What should hold: each module proposes relations of one kind, with their evidence."""
