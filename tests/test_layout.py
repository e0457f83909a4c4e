import ast
import subprocess
import sys
from pathlib import Path

import pytest

import lawsmith

ROOT = Path(__file__).parents[1]
BELOW_VERIFICATION = {"derivations", "codegen", "generated", "fitting"}
MAY_IMPORT = {
    "derivations": set(),
    "codegen": {"derivations"},
    "generated": set(),
    "fitting": set(),
    "verification": BELOW_VERIFICATION,
    "reports": BELOW_VERIFICATION | {"verification"},
}


def imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((path, f"{node.module}.{alias.name}") for alias in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_data_flows_one_way(folder):
    allowed = MAY_IMPORT[folder] | {folder, "__version__"}
    ours = ((path, name.split(".")) for path, name in imports(folder) if name.split(".")[0] == "lawsmith")
    assert [(path.name, parts) for path, parts in ours if not set(parts[1:2]) & allowed] == []


@pytest.mark.parametrize("folder", ["fitting", "generated"])
def test_numerical_code_needs_no_sympy(folder):
    assert [path.name for path, name in imports(folder) if name.split(".")[0] == "sympy"] == []


def test_no_string_is_evaluated():
    calls = {
        (path.name, ast.unparse(node.func).removeprefix("sp.").removeprefix("sympy."))
        for folder in (*MAY_IMPORT, "lawsmith")
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call)
    }
    assert {call for call in calls if call[1] in ("eval", "sympify", "parse_expr", "lambdify")} == set()


@pytest.mark.parametrize(
    "statement", ["import lawsmith.generated.hmfr", "import lawsmith.cli as c; c.build()"]
)
def test_light_uses_load_nothing_heavy(statement):
    probe = (
        f"import sys; {statement}; print([m for m in ('sympy', 'pandas', 'matplotlib') if m in sys.modules])"
    )
    done = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"


@pytest.mark.parametrize("name", lawsmith.__all__)
def test_every_public_name_loads(name):
    assert getattr(lawsmith, name) is not None
