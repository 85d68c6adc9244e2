"""Sizes and checks the pipe networks of buildings and plants. `__all__` is the public API."""

from pipenorm.api import check, check_norm, compare, load, save, size, to_dict, write
from pipenorm.comparison import Comparison
from pipenorm.engine.result import Result
from pipenorm.errors import InputError
from pipenorm.project import Project
from pipenorm.rules.hooks import hookimpl
from pipenorm.rules.registry import Registry

__version__ = "0.1.0"
__all__ = [
    "Comparison",
    "InputError",
    "Project",
    "Registry",
    "Result",
    "__version__",
    "check",
    "check_norm",
    "compare",
    "hookimpl",
    "load",
    "save",
    "size",
    "to_dict",
    "write",
]
