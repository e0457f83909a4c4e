"""The mathematics, declared in sympy: laws, what follows from them, and what works claim about them.

Start with `laws` for models, `claims` for what can be said of one, and `properties` for what is derived.
`catalogue` finds by name what `library` and `sources` hold.
"""

from typing import Any, TypeAlias

#: A sympy expression. sympy has no usable types.
Expr: TypeAlias = Any
