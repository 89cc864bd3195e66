"""Compares the renderer's depth with a brute-force ray caster's, over a corpus of formulas."""
