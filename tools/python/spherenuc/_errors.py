"""What can go wrong."""


class Error(Exception):
    """A file could not be read, or an analysis gave no result."""


class InputError(Error):
    """The fault lies in a file or an option, and the message says what to change."""


class MissingProgram(Error):
    """The `spherenuc` command cannot be started, so that no analysis can work."""
