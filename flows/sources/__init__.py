"""Where data comes from: the sources file, each kind's collection, and taking a delivery in."""
