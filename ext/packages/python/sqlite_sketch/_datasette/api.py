"""What the plugin takes from Datasette. It has no types, and the package does not depend on it."""

from importlib import import_module
from typing import Any, Callable

datasette_api: Any = import_module("datasette")
utilities: Any = import_module("datasette.utils")
QueryInterrupted: Any = import_module("datasette.database").QueryInterrupted
Filters: Any = import_module("datasette.filters").Filters
FilterArguments: Any = import_module("datasette.filters").FilterArguments

tilde_encode: Callable[[str], str] = utilities.tilde_encode
tilde_decode: Callable[[str], str] = utilities.tilde_decode
