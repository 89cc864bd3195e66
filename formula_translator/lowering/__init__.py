"""Syntax trees to the scalar graph: expressions, then statements, then the loop around them."""
