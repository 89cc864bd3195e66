"""The representation that all languages share: a hash-consed graph of scalar operations."""
