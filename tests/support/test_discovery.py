import pytest

from cebench.problems import registry
from cebench.support import discovery
from cebench.support.source_digest import module_digest
from tests.conftest import write


def test_a_digest_of_an_unknown_module_is_refused_and_a_package_has_its_own():
    with pytest.raises(ModuleNotFoundError, match="misspelt"):
        module_digest("cebench.core.misspelt")
    assert module_digest("cebench.core") != module_digest("cebench.store")


def test_discovery_walks_folders_but_passes_over_operators_and_private_parts(monkeypatch, tmp_path):
    for name in ("top", "de/jade", "de/_part", "de/__init__", "operators/bounds", "_drafts/new"):
        write("", f"methods/{name}.py")
    monkeypatch.setattr(discovery, "PACKAGE", tmp_path)
    assert discovery.module_names("cebench.methods") == ["cebench.methods.de.jade", "cebench.methods.top"]


def test_two_suites_may_not_use_one_name(monkeypatch):
    monkeypatch.setattr(registry, "modules", lambda package: discovery.modules(package) * 2)
    with pytest.raises(ValueError, match="two problems are named"):
        registry.problems.__wrapped__()
