"""Reads argument and reply types from annotations, for the doors to build their schemas from."""

import dataclasses
import inspect
import math
import types
import typing
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin


@dataclass(frozen=True)
class Field:
    """`kind` is str, int, float, bool, bytes, datetime or a reply class."""

    name: str
    attribute: str
    kind: Any
    required: bool = True
    repeated: bool = False
    choices: tuple[str, ...] = ()
    may_be_empty: bool = False
    edition: int = 1


# The metadata of a reply's field that release 0.1.0 lacked. Stubs made from its WSDL are not sent such a field.
SECOND_EDITION = {"edition": 2}
_SCALARS = frozenset((str, int, float, bool))


def camel_case(name: str) -> str:
    first, *rest = name.split("_")
    return first + "".join(word.capitalize() for word in rest)


def is_reply(kind: Any) -> bool:
    return dataclasses.is_dataclass(get_origin(kind) or kind)


def reply_name(kind: Any) -> str:
    """Page[Citation] is CitationPage."""
    return "".join(part.__name__ for part in (*get_args(kind), get_origin(kind) or kind))


@cache
def reply_fields(kind: Any) -> list[Field]:
    hints = typing.get_type_hints(get_origin(kind) or kind)
    editions = {one.name: one.metadata.get("edition", 1) for one in dataclasses.fields(get_origin(kind) or kind)}
    described = (dataclasses.replace(describe(name, hint), edition=editions[name]) for name, hint in hints.items())
    fields = sorted(described, key=lambda field: field.edition)
    if not (arguments := get_args(kind)):
        return fields
    return [dataclasses.replace(f, kind=arguments[0]) if isinstance(f.kind, TypeVar) else f for f in fields]


@cache
def fields_within(kind: Any) -> list[Field]:
    """A reply's fields, and theirs in turn."""
    return [inner for one in reply_fields(kind) for inner in (one, *fields_within(one.kind))] if is_reply(kind) else []


def argument_fields(function: Callable[..., Any]) -> list[Field]:
    """The arguments that follow the context."""
    _, *parameters = inspect.signature(function).parameters.values()
    return [describe(p.name, p.annotation, has_default=p.default is not p.empty) for p in parameters]


def describe(attribute: str, hint: Any, has_default: bool = False) -> Field:
    optional = get_origin(hint) in (types.UnionType, typing.Union)
    if optional:
        (hint,) = (member for member in get_args(hint) if member is not type(None))
    if repeated := get_origin(hint) is list:
        (hint,) = get_args(hint)
    if may_be_empty := get_origin(hint) is Annotated:
        hint = get_args(hint)[0]
    choices = get_args(hint) if get_origin(hint) is Literal else ()
    required = not (optional or repeated or has_default)
    return Field(camel_case(attribute), attribute, str if choices else hint, required, repeated, choices, may_be_empty)


def as_plain(value: Any, edition: float = math.inf) -> Any:
    """A reply as dictionaries and lists, under the fields' public names and without what is absent."""
    if isinstance(value, list):
        return [as_plain(item, edition) for item in value]
    if not hasattr(value, "__dataclass_fields__"):
        return value
    kind: Any = type(value)
    return {
        field.name: inner if type(inner) in _SCALARS else as_plain(inner, edition)
        for field in reply_fields(kind)
        if (inner := getattr(value, field.attribute)) is not None and field.edition <= edition
    }
