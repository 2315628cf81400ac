"""How an operator tells the user about input that cannot be used."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import bpy


def reports_errors(method: Callable[..., set[str]]) -> Callable[..., set[str]]:
    """For `execute`, `invoke` and `modal`: a PartitionError becomes an error report, and cancels."""

    def run(operator: bpy.types.Operator, *arguments: Any) -> set[str]:
        from ..engine import PartitionError

        try:
            return method(operator, *arguments)
        except PartitionError as error:
            operator.report({"ERROR"}, str(error))
            return {"CANCELLED"}

    # Blender counts the arguments of these methods when it registers a class.
    if method.__code__.co_argcount == 2:
        return wraps(method)(lambda operator, context: run(operator, context))
    return wraps(method)(lambda operator, context, event: run(operator, context, event))
