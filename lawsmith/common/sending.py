"""A job as bytes, for a worker that shares no memory with its parent, as on macOS and Windows."""

from __future__ import annotations

import dis
import io
import sys
from contextlib import ExitStack
from types import CodeType, FunctionType
from typing import Any

import cloudpickle

from lawsmith.common.user_code import FILE_MODULE, users_modules


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        reduced = super().reducer_override(value)
        if reduced is not NotImplemented and isinstance(value, FunctionType) and _imports(value.__code__):
            raise TypeError(f"a worker might import other modules than {value.__name__} does here")
        return reduced


def _imports(code: CodeType) -> bool:
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return any(step.opname == "IMPORT_NAME" for step in dis.get_instructions(code)) or any(
        map(_imports, inner)
    )


def packed(job: object) -> bytes | None:
    """The job with the user's code in it, which a worker could not import; None if that cannot be done."""
    names = [*users_modules(), *(name for name in sys.modules if name.startswith(FILE_MODULE))]
    with ExitStack() as stack:
        for name in set(names) - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        try:
            _Pickler(content := io.BytesIO()).dump(job)
        except Exception:
            # A user's object may refuse with any exception.
            return None
    return content.getvalue()
