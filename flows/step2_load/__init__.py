"""Step 2: archives what arrived, guards it, and puts it in the next warehouse."""
