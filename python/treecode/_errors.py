"""The package's own exception and warning."""


class FileError(ValueError, OSError):
    """A file cannot be read or written."""


class TreecodeWarning(UserWarning):
    """Something had to be assumed, or a guarantee does not apply."""
