import shutil
import subprocess

import pytest


@pytest.fixture
def certificate(tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl to make a certificate")
    files = tmp_path / "station.crt", tmp_path / "station.key"
    names = ["-subj", "/CN=station", "-addext", "subjectAltName=IP:127.0.0.1"]
    request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", *names]
    subprocess.run(["openssl", *request, "-out", files[0], "-keyout", files[1]], check=True, capture_output=True)
    return files
