"""Installing and downloading a suite's data. The archives are made up, and the server is on this machine."""

import hashlib
import io
import socket
import tarfile
import tempfile
import threading
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import numpy as np
import pytest

from cebench.problems.datasets import checksum
from cebench.problems.registry import datasets
from tests.conftest import answers, command, computed, make_plan, write
from tests.stand_ins import write_stand_in_files

DATA = datasets()["cec2010"]
STUDY = "runs: 2\nbudget: 500\nproblems: [cec2010-c06-d10, g06]\nalgorithms: [edea]\n"


def assert_refused(outcome, *texts):
    assert outcome.status == 2 and all(text in outcome.err for text in texts), outcome.err
    assert not DATA.path.parent.exists() and not Path("results").exists() and not any(Path("temporary").iterdir())


@pytest.fixture(autouse=True)
def _own_temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))


@pytest.fixture
def tables(monkeypatch):
    """The files in the folder `files`."""
    return write_stand_in_files("cec2010", Path("files"), monkeypatch)


def pinned(path, monkeypatch):
    monkeypatch.setitem(vars(DATA), "sha256", hashlib.sha256(path.read_bytes()).hexdigest())
    return path


@pytest.fixture
def archive(tables, monkeypatch):
    with zipfile.ZipFile("data.zip", "w") as zipped:
        zipped.writestr("code/setup.py", "open('ran', 'w')")
        for name in tables:
            zipped.write(f"files/{name}", f"code/input data/{name}")
    return pinned(Path("data.zip"), monkeypatch)


def go_online(port, monkeypatch):
    monkeypatch.setitem(vars(DATA), "url", f"http://127.0.0.1:{port}/data.zip")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("CEBENCH_OFFLINE")


@contextmanager
def serving(body, monkeypatch, status=200, length=None):
    """Gives the list of the requests."""
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status)
            self.send_header("Content-Length", str(length or len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_request(self, *arguments):
            requests.append(self.path)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        try:
            go_online(server.server_port, monkeypatch)
            yield requests
        finally:
            server.shutdown()


def test_run_downloads_once_and_says_from_where_and_looking_up_downloads_nothing(archive, monkeypatch):
    write(STUDY)
    with serving(archive.read_bytes(), monkeypatch) as requests:
        for words in (["run", "study.yaml", "--dry-run"], ["list"], ["show", "cec2010-c06-d10"], ["data"]):
            assert command(*words).status == 0
        assert computed("--set", "problems=[cec2010-c06-d10-i1]") == 2 and not requests
        outcome = command("run", "study.yaml")
        assert outcome.status == 0 and f"Downloading the data of cec2010 from {DATA.url}" in outcome.err
        assert computed("--fresh") == 4 and command("data", "cec2010").status == 0
    assert requests == ["/data.zip"] and "cec2010 installed" in " ".join(command("data").out.split())
    assert list(DATA.path.parent.iterdir()) == [DATA.path] and not any(Path("temporary").iterdir())
    assert not Path("ran").exists()


@pytest.mark.parametrize("words", [["run", "study.yaml"], ["data", "cec2010"], ["eval", "cec2010-c18-d10", *"0" * 10]])
def test_offline_it_prints_the_url_and_the_command(words, monkeypatch):
    write(STUDY)
    with serving(b"", monkeypatch) as requests:
        monkeypatch.setenv("CEBENCH_OFFLINE", "1")
        assert_refused(command(*words), DATA.url, 'cebench data cec2010 --from "data.zip"', "CEBENCH_OFFLINE")
    assert not requests


def test_without_a_network_it_prints_them_too(monkeypatch):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        go_online(unheard.getsockname()[1], monkeypatch)
        assert_refused(command("run", write(STUDY)), DATA.url, "--from", "refused")


@pytest.mark.parametrize(
    ("served", "expected"),
    [({}, "checksum is wrong"), ({"length": 10**6}, "download failed"), ({"status": 404}, "404")],
)
def test_a_bad_download_leaves_nothing(archive, monkeypatch, served, expected):
    with serving(archive.read_bytes()[:-1], monkeypatch, **served):
        assert_refused(command("data", "cec2010"), expected, DATA.url, "--from")


def test_a_wrong_archive_is_refused(archive):
    whole = archive.read_bytes()
    for wrong in (whole[:-100], whole[:100] + b"?" + whole[101:], b""):
        archive.write_bytes(wrong)
        assert_refused(command("data", "cec2010", "--from", archive), "data.zip is not the organisers' archive")
    assert_refused(command("data", "cec2010", "--from", "nowhere"), "no file or folder nowhere")
    assert_refused(command("data", "--from", archive), "name the suite")
    assert_refused(command("data", "cec210"), "Did you mean 'cec2010'?")


def test_a_wrong_file_in_a_folder_is_named_and_spares_what_is_installed(tables):
    file = Path("files/M_C15_D10.txt")
    text = file.read_bytes()
    for wrong in (text[:-40], text.replace(b"e+00", b"e+01", 1), text.replace(b"\n", b" "), b"", b"\xff\0"):
        file.write_bytes(wrong)
        assert_refused(command("data", "cec2010", "--from", "files"), "organisers' numbers of cec2010 in M_C15_D10.txt")
    file.write_bytes(b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n"))
    assert command("data", "cec2010", "--from", ".").status == 0
    file.unlink()
    assert "lacks M_C15_D10.txt" in command("data", "cec2010", "--from", "files").err and DATA.installed()


def test_the_numbers_of_cec_2010_are_read_from_the_text_of_its_code(tables, monkeypatch):
    def declared(name, file):
        return (
            f"  double {name} = {{{', '.join(map(repr, tables[file].ravel().tolist()))}}};\r\n"
            if file in tables
            else ""
        )

    source = "".join(
        f"void\r\nC{k:02} (double *x)\r\n{{\r\n{declared('o[30]', f'shift_C{k:02}.txt')}"
        f"{declared('M1[10][10]', f'M_C{k:02}_D10.txt')}{declared('M2[30][30]', f'M_C{k:02}_D30.txt')}}}\r\n"
        for k in range(1, 19)
    ).encode()
    with tarfile.open("data.tar.gz", "w:gz") as tar:
        member = tarfile.TarInfo("code/fcnsuite.c")
        member.size = len(source)
        tar.addfile(member, io.BytesIO(source))
    assert command("data", "cec2010", "--from", pinned(Path("data.tar.gz"), monkeypatch)).status == 0
    assert all((DATA.installed()[name] == table).all() for name, table in tables.items())


def test_installed_data_that_is_damaged_or_altered_is_never_used(tables):
    DATA.install(Path("files"))
    DATA.path.write_bytes(DATA.path.read_bytes()[:5000])
    assert "damaged" in command("data").out
    np.savez(DATA.path, **tables | {"shift_C06.txt": tables["shift_C06.txt"] + 1e-9})
    outcome = command("run", write(STUDY))
    assert outcome.status == 2 and "is damaged" in outcome.err and "--from" in outcome.err


def test_a_data_folder_that_cannot_be_written_is_named(tables, monkeypatch):
    monkeypatch.setenv("CEBENCH_DATA", str(write("", "a-file")))
    outcome = command("data", "cec2010", "--from", "files")
    assert outcome.status == 2 and "a-file" in outcome.err and "CEBENCH_DATA" in outcome.err


def test_stored_runs_need_no_data_and_other_data_has_other_keys(tables, monkeypatch):
    DATA.install(Path("files"))
    computed(config=write(STUDY))
    before, keys = answers(), set(make_plan("study.yaml").settings)
    DATA.path.unlink()
    assert computed() == 0 and command("run", "study.yaml", "--fresh").status == 2 and answers() == before
    monkeypatch.setitem(DATA.files, "M_C06_D10.txt", checksum(np.eye(10)))
    assert len(keys & set(make_plan("study.yaml").settings)) == 1
