import gzip
import io
import os
import subprocess
import sys

import pytest

from pederson import InputError, read, write
from pederson.formats.files import read_bytes, replace_file

SAMPLES = ["pyramid.ine", "diet.mps", "workshop.lp", "blend.csv"]
SAVED_AS = {
    **{codec: lambda text, codec=codec: text.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "windows": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "mac": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: text.replace("\n", " \n\n").encode(),
    "title": lambda text: f"Plan for March\n\n{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("way", SAVED_AS)
def test_however_it_was_saved(parse, contents, samples, name, way):
    assert contents(parse(SAVED_AS[way]((samples / name).read_text()))) == contents(read(samples / name))


def test_a_code_page_is_named_or_warned_of(parse):
    with pytest.warns(UserWarning, match="--encoding"):
        assert parse("größe,1,<=,2".encode("cp1252")).system.row_names == ("größe",)
    assert parse("вес,1,<=,2".encode("cp1251"), encoding="cp1251").system.row_names == ("вес",)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b" \n", {}, "<file>:1: the file is empty"),
        (b"hello", {}, "--format"),
        (b"a\n\x81", {}, ":2: .*--encoding"),
        (b"PK\x03\x04", {}, "workbook"),
        (gzip.compress(b"begin", mtime=0)[:-5], {}, "gzip data is damaged"),
        (b"begin", {"encoding": "zip"}, "not a text encoding"),
        (b"begin", {"format": "xls"}, "format must be one of"),
        (b"begin\n1 1 real\n\x1b[2J", {}, r":3: '\\x1b\[2"),
    ],
)
def test_faults(parse, content, options, message):
    with pytest.raises(InputError, match=message):
        parse(content, **options)


def test_extension_in_any_case_and_gzip(samples, contents, tmp_path):
    problem, path = read(samples / "diet.mps"), tmp_path / "DIET.LP.GZ"
    write(problem, path)
    assert gzip.decompress(path.read_bytes()).startswith(b"Minimize")
    assert contents(read(str(path))) == contents(problem)


@pytest.mark.parametrize("mode", ["", "b"])
def test_open_files(samples, contents, tmp_path, mode):
    problem, path = read(samples / "diet.mps"), tmp_path / "diet.csv"
    with open(path, "w" + mode) as stream:
        write(problem, stream)
    with open(path, "r" + mode) as stream:
        assert contents(read(stream)) == contents(problem)
    assert read_bytes(path).startswith(b"name")


def test_standard_streams(samples, parse, contents, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((samples / "diet.mps").read_bytes())))
    write(read("-"), "-")
    assert contents(parse(capsys.readouterr().out, "ine")) == contents(read(samples / "diet.mps"))


def test_paths_that_cannot_be_used(samples, tmp_path):
    with pytest.raises(InputError, match=r"absent\.ine: No such file"):
        read(tmp_path / "absent.ine")
    for name, message in [("absent/out.ine", "No such file"), ("out.xlsx", "names no format")]:
        with pytest.raises(InputError, match=message):
            write(read(samples / "diet.mps"), tmp_path / name)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def disk_full(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "out"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="out: No space left"):
        replace_file(path, b"new")
    assert [(entry, entry.read_bytes()) for entry in tmp_path.iterdir()] == [(path, b"old")]


@posix
def test_links_and_permissions_survive(tmp_path):
    path, link = tmp_path / "out", tmp_path / "link"
    path.write_bytes(b"old")
    path.chmod(0o640)
    link.symlink_to(path)
    replace_file(link, b"new")
    assert (link.is_symlink(), path.read_bytes(), path.stat().st_mode & 0o777) == (True, b"new", 0o640)


@posix
def test_dev_stdout_appends_to_a_redirected_file(samples, tmp_path):
    path = tmp_path / "log"
    path.write_bytes(b"old ")
    code = "from pederson.formats.files import replace_file; replace_file('/dev/stdout', b'new')"
    with open(path, "ab") as stream:
        subprocess.run([sys.executable, "-c", code], stdout=stream, cwd=samples.parent, check=True)
    assert path.read_bytes() == b"old new"
