"""Running a network leaves nothing behind."""

import os
import subprocess
import sys


def test_the_runtime_keeps_no_file_for_usage_reports(tmp_path):
    program = "import numpy; from vision import networks; networks.look('finder', numpy.zeros((64, 64, 3), 'u1'))"
    kept = {name: value for name, value in os.environ.items() if name in ("PATH", "PYTHONPATH", "SYSTEMROOT")}
    subprocess.run(
        [sys.executable, "-c", program], env=kept | dict.fromkeys(["HOME", "TMPDIR"], str(tmp_path)), check=True
    )
    assert not list(tmp_path.iterdir())
