"""The errors and warnings that name a cause in the user's input."""


class InputError(ValueError):
    """A file or value cannot be used. The command line ends with status 1."""


class UnsupportedInput(InputError):
    """The file is valid OPB, but has something that dlmsat cannot solve."""


class ClusterError(InputError):
    """The scheduler cannot be reached, or none of its workers can be used."""


class UsageError(ValueError):
    """An option is out of range or does not go with another. The command line ends with 2."""


class InputWarning(UserWarning):
    """The input is irregular, and was read in the way that the message says."""


class Unsupported(NotImplementedError, AttributeError):
    """An attribute of PySAT's has no counterpart here. For ``hasattr`` it is missing."""
