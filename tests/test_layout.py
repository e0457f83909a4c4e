import ast
import graphlib
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import lawsmith

ROOT = Path(__file__).parents[1]
BELOW_VERIFICATION = {"derivations", "codegen", "generated", "fitting"}
MAY_IMPORT = {
    "common": set(),
    "derivations": {"common"},
    "codegen": {"common", "derivations"},
    "generated": set(),
    "fitting": {"common"},
    "verification": {"common", *BELOW_VERIFICATION},
    "reports": {"common", "verification", *BELOW_VERIFICATION},
}
#: The rooms and loose files of each folder. One may import only those before it.
ROOMS = {
    "derivations": "numerics printing laws claims library tails expansions properties identifiability "
    "catalogue latex_reader manuscript sources",
    "codegen": "runtime stable program neutral plans backends checksums modules expectations",
    "fitting": "schemes samples reading objective search inference regression simulation",
    "verification": "verdicts settings compounds reference sampling meaning numeric exact series statements "
    "tables derived diagnosis stages running manuscript",
    "reports": "views figures latex",
}


def module_name(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return ".".join(parts if parts[0] == "lawsmith" else ("lawsmith", *parts)).removesuffix(".__init__")


TREES = {
    module_name(path): ast.parse(path.read_bytes())
    for folder in ("lawsmith", "generated", *ROOMS)
    for path in sorted((ROOT / folder).rglob("*.py"))
}


def imported(tree):
    """Every import counts: those inside a function, and those for type checking, too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in TREES else node.module for name in names)


IMPORTS = {module: set(imported(tree)) for module, tree in TREES.items()}
OURS = [(module, name) for module, names in IMPORTS.items() for name in names if name.startswith("lawsmith.")]


def part(module, depth):
    return (*module.split("."), "", "")[depth]


def test_no_code_imports_by_a_released_path_that_has_moved():
    assert [(module, name) for module, name in OURS if name not in TREES] == []


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_data_flows_one_way_between_folders(folder):
    allowed = MAY_IMPORT[folder] | {folder}
    assert [(m, name) for m, name in OURS if part(m, 1) == folder and part(name, 1) not in allowed] == []


@pytest.mark.parametrize("folder", ROOMS)
def test_data_flows_one_way_between_rooms(folder):
    order = ["", *ROOMS[folder].split()]
    assert {part(module, 2) for module in TREES if part(module, 1) == folder} == set(order)
    inside = [pair for pair in OURS if part(pair[0], 1) == part(pair[1], 1) == folder]
    assert [(m, name) for m, name in inside if order.index(part(name, 2)) > order.index(part(m, 2))] == []


def test_no_modules_import_each_other():
    graphlib.TopologicalSorter(IMPORTS).prepare()


def test_no_two_classes_share_a_name():
    # The runtime's classes are copied into each generated module.
    written = [tree for module, tree in TREES.items() if part(module, 1) != "generated"]
    names = Counter(node.name for tree in written for node in tree.body if isinstance(node, ast.ClassDef))
    assert sorted(name for name, count in names.items() if count > 1) == []


@pytest.mark.parametrize("folder", ["common", "fitting", "generated"])
def test_numerical_code_needs_no_sympy(folder):
    inside = {module: names for module, names in IMPORTS.items() if part(module, 1) == folder}
    assert [module for module, names in inside.items() if "sympy" in {part(name, 0) for name in names}] == []


def sought_text(tree):
    """The literals that code looks for in a string."""
    methods = {"startswith", "endswith", "replace", "split", "partition", "removeprefix", "removesuffix"}
    methods |= {"find", "index", "count", "search", "match", "fullmatch", "sub"}
    for node in ast.walk(tree):
        if isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.In | ast.NotIn):
            yield node.left
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") in methods:
            yield from node.args[:1]


def test_no_code_looks_for_our_own_words():
    phrases = [
        (module, node.value)
        for module, tree in TREES.items()
        # These explain the errors of Python, sympy, numpy and TeX.
        if module not in ("lawsmith.userfiles", "lawsmith.definition_slips", "lawsmith.reports.latex.folder")
        for node in sought_text(tree)
        if isinstance(node, ast.Constant) and re.search(r"[a-z]{2} [a-z]{2}| --", str(node.value))
    ]
    assert phrases == []


def test_no_string_is_evaluated():
    calls = {
        (module, ast.unparse(node.func).removeprefix("sp.").removeprefix("sympy."))
        for module, tree in TREES.items()
        for node in ast.walk(tree)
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
