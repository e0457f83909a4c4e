import ast
import json
import os
import subprocess
import sys

import pytest

import lawsmith
from lawsmith.api import generate as api


def test_the_committed_modules_are_current():
    found = lawsmith.generate(check=True)
    assert [file.status for file in found.files] == ["current"] * 21


def test_a_module_stands_alone(tmp_path):
    done = lawsmith.generate("beta(weibull)", out=tmp_path)
    assert done.files[0].error < 1e-12
    assert done.module.cdf(1, 1, 1, 1, 1) == pytest.approx(0.6321205588285577)
    tree = ast.parse((tmp_path / "beta_weibull.py").read_text())
    imports = [n for n in ast.walk(tree) if isinstance(n, ast.Import | ast.ImportFrom)]
    packages = {getattr(n, "module", n.names[0].name).partition(".")[0] for n in imports}
    assert packages == {"__future__", "typing", "numpy", "scipy"}


def test_the_bytes_do_not_depend_on_the_run_or_on_other_models(tmp_path):
    for seed, models in (("1", ["GPLD"]), ("2", ["logarithmic_maximum(lomax)", "GPLD"])):
        arguments = [sys.executable, "-m", "lawsmith", "generate", *models, "--out", str(tmp_path / seed)]
        subprocess.run(arguments, env={**os.environ, "PYTHONHASHSEED": seed}, check=True, capture_output=True)
    assert (tmp_path / "1/gpld.py").read_bytes() == (tmp_path / "2/gpld.py").read_bytes()


def test_check_finds_missing_and_stale_files(command, tmp_path):
    assert "missing" in command("generate", "weibull", "--check", status=1).stdout
    assert list(tmp_path.iterdir()) == []
    (path,) = lawsmith.generate("weibull", out=tmp_path).paths
    assert (
        json.loads(command("generate", "weibull", "--check", "--json").stdout)["files"][0]["status"]
        == "current"
    )
    path.write_text(path.read_text() + "# edited\n")
    assert lawsmith.generate("weibull", out=tmp_path, check=True).files[0].status == "stale"
    path.unlink()
    lawsmith.generate(lawsmith.model("rayleigh").named("weibull"), out=tmp_path)
    assert lawsmith.generate("weibull", out=tmp_path, check=True).files[0].status == "stale"
    assert lawsmith.generate("weibull", out=tmp_path).files[0].status == "written"


def test_a_file_of_the_user_is_never_replaced(tmp_path):
    (tmp_path / "weibull.py").write_text("mine")
    with pytest.raises(lawsmith.InputError, match="did not write it"):
        lawsmith.generate("lomax", "weibull", out=tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_name_cannot_leave_the_folder_or_replace_another(tmp_path):
    first, second = lawsmith.model("weibull").named("../W"), lawsmith.model("lomax").named("../w")
    assert lawsmith.generate(first, out=tmp_path).paths == (tmp_path / "___w.py",)
    with pytest.raises(lawsmith.InputError, match="both"):
        lawsmith.generate(first, second, out=tmp_path)


def test_a_wrong_module_is_not_written(tmp_path, monkeypatch):
    wrong = api.source_of(lawsmith.model("weibull")).replace("np.log(shape)", "np.log(2 * shape)")
    monkeypatch.setattr(api, "source_of", lambda *arguments: wrong)
    with pytest.raises(lawsmith.InputError, match="logpdf differs from high precision"):
        lawsmith.generate("weibull", out=tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_an_unknown_target_is_refused():
    with pytest.raises(lawsmith.InputError, match="numpy, r"):
        lawsmith.generate("weibull", target="julia")
