"""The base of the public classes that keep what they have computed."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable
from dataclasses import FrozenInstanceError, make_dataclass


class Immutable:
    """An object whose public attributes are fixed. Two are equal if class and key agree."""

    def __init_subclass__(cls) -> None:
        """Let `dataclasses.replace` and `asdict` take the attributes of `match` for fields."""
        if names := vars(cls).get("__match_args__"):
            model = make_dataclass(cls.__name__, names, init=False, repr=False, eq=False)
            for name in ("__dataclass_fields__", "__dataclass_params__"):
                setattr(cls, name, getattr(model, name))

    @abstractmethod
    def _key(self) -> tuple[Hashable, ...]: ...

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Immutable) and type(other) is type(self):
            return self._key() == other._key()
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise FrozenInstanceError(f"cannot assign to field {name!r}")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise FrozenInstanceError(f"cannot delete field {name!r}")
