"""The mathematics, declared in sympy."""

from typing import Any, TypeAlias

#: A sympy expression. sympy has no usable types.
Expr: TypeAlias = Any
