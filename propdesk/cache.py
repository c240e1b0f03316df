"""The one cache of results, so that an edit repeats only the work that it touches."""

from collections.abc import Callable, Hashable
from functools import wraps
from threading import RLock
from typing import Any, Generic, TypeVar, cast

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")
Method = TypeVar("Method", bound=Callable[..., Any])


class Inputs:
    """A key of records too many to hash. Those that an edit leaves alone stay the same objects,
    so comparing them costs little. It suits a cache that keeps only a few results.
    """

    def __init__(self, *inputs: object) -> None:
        self._inputs = inputs

    def __hash__(self) -> int:
        return len(self._inputs)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Inputs) and self._inputs == other._inputs


class Cache(Generic[K, V]):
    """Beyond `most` results, the one unused for longest goes. Threads may share it."""

    def __init__(self, most: int | None = None) -> None:
        self._most, self._lock = most, RLock()
        self._kept: dict[K, V] = {}

    def get(self, key: K, compute: Callable[[], V]) -> V:
        """A thread that asks meanwhile waits, and so gets the same object."""
        with self._lock:
            if key in self._kept:
                value = self._kept[key] = self._kept.pop(key)
                return value
            # Room is made first, as one result can take most of the memory.
            self._make_room()
            value = self._kept[key] = compute()
            return value

    def find(self, key: K) -> V | None:
        with self._lock:
            return self._kept.get(key)

    def keep(self, key: K, value: V) -> None:
        with self._lock:
            self._kept.pop(key, None)
            self._make_room()
            self._kept[key] = value

    def items(self) -> list[tuple[K, V]]:
        with self._lock:
            return list(self._kept.items())

    def _make_room(self) -> None:
        if self._most is not None and len(self._kept) >= self._most:
            del self._kept[next(iter(self._kept))]


def remembered(method: Method) -> Method:
    """Caches a method's results in its own object, so that they are freed along with it.

    `functools.cache` would keep both alive, for ever or until a full garbage collection.
    """
    name = f"_results_of_{method.__name__}"

    @wraps(method)
    def cached(self: Any, *arguments: Hashable) -> Any:
        results = vars(self).get(name) or vars(self).setdefault(name, Cache())
        return results.get(arguments, lambda: method(self, *arguments))

    return cast(Method, cached)
