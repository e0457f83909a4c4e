"""`generate` replaces only what it wrote itself, as it wrote it."""

import shutil
from pathlib import Path

import pytest

import lawsmith
from lawsmith import InputError

LAW = lawsmith.model("exponential").named("PD")
REVISED = lawsmith.model("rayleigh").named("PD")
RELEASED = Path(__file__).parents[1] / "release" / "fixtures"


def written(folder, target, checksum=True):
    if checksum:
        return lawsmith.generate(LAW, out=folder, target=target).files[0].path
    return Path(shutil.copy(RELEASED / ("pd.R" if target == "r" else "pd.py"), folder))


@pytest.mark.parametrize("target", ["numpy", "r"])
@pytest.mark.parametrize("checksum", [True, False])
@pytest.mark.parametrize(
    "edit",
    [
        lambda text: text + "mine = 1\n",
        lambda text: text.replace("\n\n\n", "\n# mine\n").replace("}\n\n", "}\n# mine\n"),
        lambda text: text.replace("1e-300", "1e-200"),
    ],
)
def test_an_edited_file_is_kept(tmp_path, target, checksum, edit):
    path = written(tmp_path, target, checksum)
    path.write_text(edited := edit(path.read_text(encoding="utf-8")), encoding="utf-8")
    with pytest.raises(InputError, match="was edited"):
        lawsmith.generate(REVISED, out=tmp_path, target=target)
    assert path.read_text(encoding="utf-8") == edited


@pytest.mark.parametrize("target", ["numpy", "r"])
def test_a_file_of_the_first_release_is_refreshed_and_a_copy_kept(tmp_path, target):
    before = (path := written(tmp_path, target, checksum=False)).read_bytes()
    lawsmith.generate(REVISED, out=tmp_path, target=target)
    assert b"rayleigh" in path.read_bytes() and path.with_name(f"{path.name}.1.bak").read_bytes() == before


def test_other_line_ends_are_no_edit(tmp_path):
    path = written(tmp_path, "numpy")
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    lawsmith.generate(REVISED, out=tmp_path)
    assert b"rayleigh" in path.read_bytes() and len(list(tmp_path.iterdir())) == 1


def test_the_file_of_another_model_is_kept(tmp_path):
    written(tmp_path, "numpy")
    with pytest.raises(InputError, match="holds the model PD, not pd"):
        lawsmith.generate(REVISED.named("pd"), out=tmp_path)
