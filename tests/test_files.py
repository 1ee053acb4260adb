import errno
import os

import pytest

from revcomp import InputError, files
from revcomp.files import check_writable, parse_json_object, read_lines, write_atomically


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_text_reads_alike_however_it_was_saved(tmp_path, encoding, end):
    lines = ["first", "", "café"]
    (tmp_path / "a").write_bytes(end.join(lines).encode(encoding))
    assert list(read_lines(tmp_path / "a")) == lines


def test_lines_survive_the_boundaries_of_blocks(tmp_path):
    lines = [str(number) for number in range(400_000)]
    (tmp_path / "a").write_bytes("\r\n".join([*lines, ""]).encode())
    assert list(read_lines(tmp_path / "a")) == lines


def test_an_endless_line_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_LINE", 2**20)
    (tmp_path / "a").write_text("short\n" + "x" * 2**22)
    with pytest.raises(InputError, match="a:2: a line may have 1,048,576 characters"):
        list(read_lines(tmp_path / "a"))


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "full"), InputError)],
)
def test_a_failed_write_keeps_the_earlier_file(tmp_path, failure, raised):
    path = tmp_path / "a"
    path.write_text("earlier")
    with pytest.raises(raised), write_atomically(path) as stream:
        stream.write(b"half")
        raise failure
    assert path.read_text() == "earlier"
    assert os.listdir(tmp_path) == ["a"]


def test_a_write_follows_a_link_and_keeps_the_mode(tmp_path):
    path, link = tmp_path / "a", tmp_path / "link"
    path.touch()
    path.chmod(0o640)
    link.symlink_to(path)
    with write_atomically(link) as stream:
        stream.write(b"new")
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o640)
    assert link.is_symlink()


def test_the_check_of_a_place_leaves_nothing(tmp_path):
    check_writable(tmp_path / "a")
    assert os.listdir(tmp_path) == []
    with pytest.raises(InputError, match="not a regular file"):
        check_writable(tmp_path)
    with pytest.raises(InputError, match=r"cannot write .*missing/a: No such file"):
        check_writable(tmp_path / "missing" / "a")


@pytest.mark.parametrize("depth", [40, 100_000])
def test_deep_json_is_refused(depth):
    with pytest.raises(InputError, match="nested at most 32 deep"):
        parse_json_object('{"a":' + "[" * depth + "]" * depth + "}")
