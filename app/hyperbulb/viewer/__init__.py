"""The desktop viewer.

`ui` draws the panels and turns input into calls on `state`, which knows nothing of windows.
`engine` renders in child processes, so that input never waits for a frame or a compiler.
"""
