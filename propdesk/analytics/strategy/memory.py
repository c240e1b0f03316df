"""Results that an object works out once."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


def remembered(method: F) -> F:
    """Caches a method's results in its own object, so that they are freed along with it.

    `functools.cache` would keep both alive, for ever or until a full garbage collection.
    """

    @wraps(method)
    def cached(self: Any, *arguments: Any) -> Any:
        known = vars(self).setdefault(f"_known_{method.__name__}", {})
        if arguments not in known:
            known[arguments] = method(self, *arguments)
        return known[arguments]

    return cast(F, cached)
