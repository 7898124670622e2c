"""Step 1: bytes in, records out. It needs no disk, so any machine can run it."""
