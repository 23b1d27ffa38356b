"""Each test process gets its own X server, and each test its own settings and recovery folders."""

import pytest
from hypothesis import HealthCheck, settings
from support import x_server

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def display():
    with x_server() as name:
        yield name


@pytest.fixture(scope="session")
def qapp_args(display):
    return ["antviewer"]


@pytest.fixture(autouse=True)
def own_folders(tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("home")
    for name in ("XDG_CONFIG_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(home / name))
    monkeypatch.delenv("ANTVIEWER_GL", raising=False)
    return home
