"""Each number system's arithmetic, written out as scalar operations.

The graphs are differentiated and run in single precision, so they avoid cancellation and keep
their tangents finite on the axes and at zero.
"""
