"""How an operator tells the user about input that cannot be used, or about a bug."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import bpy

from ..scene.bugs import note_bug


def reports_errors(method: Callable[..., set[str]]) -> Callable[..., set[str]]:
    """For `execute`, `invoke` and `modal`: an exception becomes a report of one line, and cancels."""

    def run(operator: bpy.types.Operator, *arguments: Any) -> set[str]:
        from ..engine import PartitionError

        try:
            return method(operator, *arguments)
        except PartitionError as error:
            operator.report({"ERROR"}, str(error))
        except Exception as error:  # noqa: BLE001 - Blender would cover the window with the traceback.
            operator.report({"ERROR"}, note_bug(error))
        return {"CANCELLED"}

    # Blender counts the arguments of these methods when it registers a class.
    if method.__code__.co_argcount == 2:
        return wraps(method)(lambda operator, context: run(operator, context))
    return wraps(method)(lambda operator, context, event: run(operator, context, event))
