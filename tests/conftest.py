import os
import shutil
import subprocess
import sys
import tempfile

import pytest

# The matrices are tiny, so threads only compete with the other test processes.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# A bug of ours must fail a test, where a user would get `undecided`.
os.environ["LAWSMITH_DEBUG"] = "1"


def pytest_addoption(parser):
    parser.addoption("--whole", action="store_true", help="run whole grids and audits, not seeded parts")


def pytest_configure(config):
    # Workers inherit the folder, so a module is generated once for all of them.
    if not hasattr(config, "workerinput"):
        folder = tempfile.mkdtemp(prefix="lawsmith-tests-")
        os.environ["LAWSMITH_CACHE"] = folder
        config.add_cleanup(lambda: shutil.rmtree(folder, ignore_errors=True))


@pytest.fixture
def command(tmp_path):
    """Runs the command line in an empty folder, as a user would."""

    def run(*arguments, status=0):
        done = subprocess.run(
            [sys.executable, "-m", "lawsmith", *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stderr or done.stdout
        return done

    return run
