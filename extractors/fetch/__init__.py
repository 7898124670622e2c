"""Fetching over HTTP. `extractors.fetch.client.fetch(url)` is the simple way in."""
