"""A Griffe extension, which keeps the API reference as plain as the docstrings."""

from contextlib import suppress
from itertools import groupby

import griffe


class PlainParameters(griffe.Extension):
    def on_function(self, *, func, loader, **_):
        for parameter in func.parameters:
            parameter.default = value_of(parameter.default, loader)
        join_parameters(func.docstring)

    def on_class(self, *, cls, **_):
        join_parameters(cls.docstring)


def value_of(default, loader):
    """Show a default of 10.0 rather than its constant's name."""
    if isinstance(default, griffe.ExprName | griffe.ExprAttribute):
        with suppress(KeyError, AttributeError):
            return loader.modules_collection[default.canonical_path].value
    return default


def join_parameters(docstring):
    """Griffe repeats a description for each parameter that shares it."""
    for section in docstring.parsed if docstring else ():
        if isinstance(section, griffe.DocstringSectionParameters):
            groups = (list(group) for _, group in groupby(section.value, lambda each: each.description))
            section.value = [joined(group) if group[1:] else group[0] for group in groups]


def joined(group):
    return griffe.DocstringParameter(", ".join(each.name for each in group), description=group[0].description)
