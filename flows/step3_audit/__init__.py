"""Step 3: recomputes the checks of exactly the documents whose inputs changed."""
