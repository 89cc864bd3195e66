"""Text to syntax trees: pasted characters are tidied, split into tokens, then parsed."""
