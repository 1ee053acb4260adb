import pytest

from revcomp import load


@pytest.fixture
def opened(tmp_path):
    def load_text(text, encoding="utf-8", *, name="a.qasm", **limits):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return load(tmp_path / name, **limits)

    return load_text
