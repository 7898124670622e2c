"""What a slip is worth: the order's model is run with it corrected, or nothing is said."""
