from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar


class Record:
    """A JSON object whose fields are attributes. Fields that this version does not know are kept too."""

    _nested: ClassVar[dict[str, type[Record]]] = {}

    def __init__(self, fields: dict[str, Any]) -> None:
        self._fields = fields

    def to_dict(self) -> dict[str, Any]:
        """The reply as the API sent it."""
        return self._fields

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

    def __contains__(self, name: str) -> bool:
        return name in self._fields

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and other._fields == self._fields

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={_abridge(name, value)}" for name, value in self._fields.items())
        return f"{type(self).__name__}({shown})"

    # Hidden from type checkers, so that they still report a misspelt attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, attribute):
            name = attribute.rstrip("_")
            if attribute.startswith("_") or not (name in self._fields or attribute in self.__annotations__):
                raise AttributeError(f"{type(self).__name__} has no field {attribute!r}")
            value, record = self._fields.get(name), self._nested.get(name)
            if record and isinstance(value, list):
                return [record(item) for item in value]
            return record(value) if record and isinstance(value, dict) else value


def _abridge(name: str, value: object) -> str:
    text = "[redacted]" if name == "secret" else repr(value)
    return text if len(text) <= 200 else f"{text[:200]}…"
