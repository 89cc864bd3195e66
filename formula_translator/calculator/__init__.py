"""Arithmetic on single numbers: the usual lowering on an exact graph, where everything folds."""
