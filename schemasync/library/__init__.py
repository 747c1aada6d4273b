"""The user's own copy of Adobe's standard library: fetching it, and keeping it in the cache."""
