"""Java's command line on a simulated Windows, whose ANSI code page is 1252."""

import codecs
import ctypes
from types import SimpleNamespace

import pytest
from localqr import JavaError, _command, _java

CYRILLIC = "\N{CYRILLIC CAPITAL LETTER YA}\N{CYRILLIC SMALL LETTER EN}"


@pytest.fixture
def short_names(monkeypatch):
    names = {}

    def get_short_name(path, buffer, _):
        buffer.value = names.get(path, path)

    def find_codec(name):
        return codecs.lookup("cp1252") if name == "mbcs" else None

    kernel = SimpleNamespace(GetShortPathNameW=get_short_name)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(_java, "sys", SimpleNamespace(platform="win32"))
    codecs.register(find_codec)
    yield names
    codecs.unregister(find_codec)


def words_for(place):
    return _command.command(_java.find_java(probe=False), [place], tuned=True).words


def test_a_path_outside_the_code_page_gets_its_short_name(short_names):
    short_names[f"/Users/{CYRILLIC}"] = "/Users/5D29~1"
    assert words_for(f"/Users/{CYRILLIC}")[-1] == "/Users/5D29~1"
    assert words_for("/Users/Jos\xe9")[-1] == "/Users/Jos\xe9"


def test_without_a_short_name_the_cause_is_named(short_names):
    with pytest.raises(JavaError, match=f"{CYRILLIC}.*ANSI code page"):
        words_for(f"/Users/{CYRILLIC}")


def test_such_a_cache_is_left_alone(short_names, monkeypatch, tmp_path):
    monkeypatch.setenv("LOCALQR_CACHE", str(tmp_path / CYRILLIC))
    assert CYRILLIC not in " ".join(words_for("/Temp"))
