"""Problems that are too many to build at start-up, or that need a library which may be missing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from cebench.core.problem import Problem
from cebench.support.revisions import Part


@dataclass(frozen=True)
class Family:
    """Problems that are made only when they are named. A file of `suites/` declares one as `FAMILY`.

    Attributes:
        members: The names of the problems that a name in lower case stands for, each in its one spelling. It gives
            [] for a name of another family, and raises InputError for one of its own form that does not exist.
        make: The problem of one of those names.
        part: The part of cebench that the problem of that name depends on. Many problems may share one.
        trials: The names of the problems on which `make revisions` tries the parts, at least one for each.
        listing: A few names, each with a line for `cebench list problems`.
        libraries: The installed libraries that its problems import.
    """

    members: Callable[[str], list[str]]
    make: Callable[[str], Problem]
    part: Callable[[str], Part]
    trials: Sequence[str]
    listing: Mapping[str, str]
    libraries: tuple[str, ...] = ()
