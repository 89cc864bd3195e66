"""The errors that Hyperbulb raises on purpose. Their text is written for the user."""


class HyperbulbError(Exception):
    """The work could not be done: a device, a disk or a missing package. Exit status 1."""


class InputError(HyperbulbError):
    """A scene, formula, file or option is wrong. Exit status 2."""
