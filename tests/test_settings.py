import os
from pathlib import Path

import pytest

from vcc_graphdb.errors import InputError
from vcc_graphdb.settings import CONNECTION_FIELDS, ExplicitSettings, Settings

DOTENV = Path(".env")
TOML = Path("vcc-graphdb.toml")


def test_arguments_beat_the_environment_which_beats_dotenv_which_beats_toml(monkeypatch):
    TOML.write_text("prefix = 'toml'\nkey = 'toml'\nusername = 'toml'\ndatabase = 'toml'")
    DOTENV.write_text("VCC_PREFIX=dotenv\nVCC_KEY=dotenv\nNEO4J_USERNAME=dotenv")
    monkeypatch.setenv("VCC_PREFIX", "environment")
    monkeypatch.setenv("VCC_KEY", "environment")
    settings = Settings(prefix="argument")
    found = (settings.prefix, settings.key, settings.username, settings.database)
    assert found == ("argument", "environment", "dotenv", "toml")


def test_a_working_folder_that_cannot_be_entered_holds_no_settings(tmp_path):
    TOML.write_text("prefix = 'toml'")
    assert Settings().prefix == "toml"
    user = os.geteuid()
    tmp_path.chmod(0)
    os.seteuid(user or 65534)  # Root may enter any folder.
    try:
        assert Settings().prefix == "vcc"
        with pytest.raises(InputError, match="Permission denied"):
            Settings(env_file=".env")
    finally:
        os.seteuid(user)
        tmp_path.chmod(0o700)


def test_explicit_settings_ignore_the_environment_and_files(monkeypatch):
    monkeypatch.setenv("VCC_LABELS", "Other")
    DOTENV.write_text("not even valid")
    assert ExplicitSettings(prefix="p").labels == ()


@pytest.mark.parametrize(
    ("variable", "text", "field", "value"),
    [
        ("VCC_LABELS", "B, A,B", "labels", ("A", "B")),
        ("VCC_LABELS", '["a,b"]', "labels", ("a,b",)),
        ("VCC_LABELS", "007", "labels", ("007",)),
        ("VCC_K", "3,2", "k", (2, 3)),
        ("VCC_CERTIFICATES", "none", "certificates", ()),
        ("VCC_MAX_MEMORY", "1.5GB", "max_memory", 1_500_000_000),
        ("VCC_DRY_RUN", "yes", "dry_run", True),
        ("VCC_LEASE_SECONDS", "2.5", "lease_seconds", 2.5),
        ("NEO4J_DATABASE", "", "database", None),
    ],
)
def test_variables(monkeypatch, variable, text, field, value):
    monkeypatch.setenv(variable, text)
    assert getattr(Settings(), field) == value


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"k": [1]}, "k cannot be 1.* 2"),
        ({"k": [2.5]}, "integer"),
        ({"threads": 0}, "greater than 0"),
        ({"threads": True}, "Give a number"),
        ({"lease_seconds": float("nan")}, "lease_seconds"),
        ({"certificates": ["weak"]}, "'strong'.*'none'"),
        ({"certificates": ["none", "strong"]}, "either none or"),
        ({"method": "per-vertex", "k": [3]}, "only k = 2"),
        ({"prefix": "a b"}, "letters, digits"),
        ({"labels": [""]}, "not empty"),
        ({"max_memory": "lots"}, "like 8GB"),
        ({"schedule": "nightly"}, "minute, hour"),
        ({"schedule": "0 0 30 2 *"}, "minute, hour"),
        ({"timezone": "Europe"}, "Europe/Rome"),
        ({"timezone": "../x"}, "Europe/Rome"),
        ({"uri": "http://127.0.0.1:7474"}, "bolt://"),
        ({"uri": "bolt://127.0.0.1:port"}, "bolt://"),
        ({"uri": "bolt://127.0.0.1:1/movies"}, "NEO4J_DATABASE"),
        ({"dask": "tcp://127.0.0.1:1"}, "--partition-by"),
        ({"lables": ["A"]}, "The nearest: labels"),
        ({"env_file": "absent.env"}, "Cannot read absent.env"),
        ({"password": "a", "password_file": "b"}, "Keep one"),
    ],
)
def test_a_bad_value_is_explained(values, message):
    with pytest.raises(InputError, match=message):
        Settings(**values)


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        (DOTENV, "VCC_THREADS=many", r"VCC_THREADS in \.env cannot be 'many'"),
        (DOTENV, "VCC_LABEL=Service", "The nearest: VCC_LABELS"),
        (DOTENV, "VCC_PASSWORD=x", "The nearest: NEO4J_PASSWORD"),
        (DOTENV, "VCC_LABELS=[A", "not a list"),
        (DOTENV, "A=1\n\n\nNEO4J_URI: x", "line 4"),
        (TOML, "threads = 0", "threads in vcc-graphdb.toml cannot be 0"),
        (TOML, "label = 'A'", "The nearest: labels"),
        (TOML, "[vcc]\nprefix = 'p'", r"section \[vcc\]"),
        (TOML, "\nprefix = p", "line 2"),
    ],
)
def test_a_bad_file_is_named(file, text, message):
    file.write_text(text)
    with pytest.raises(InputError, match=message):
        Settings()


def test_variables_of_other_programs_are_left_alone(monkeypatch):
    for name in ("VCC_SERVICE_HOST", "VCC_PORT", "NEO4J_AUTH", "NEO4J_HOME"):
        monkeypatch.setenv(name, "x")
    assert Settings().model_fields_set <= {"uri", "server"}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("file", "text"),
    [
        (DOTENV, "VCC_LABELS=Büro\n\n# note\nexport vcc_batch_size = '7' \n"),
        (TOML, "labels = ['Büro']\n\n# note\nBatch-Size = 7\n"),
    ],
)
def test_files_as_people_save_them(file, text, encoding, line_end):
    file.write_bytes(text.replace("\n", line_end).encode(encoding))
    settings = Settings()
    assert (settings.labels, settings.batch_size) == (("Büro",), 7)


def test_a_virtual_environment_called_dotenv_is_no_settings_file():
    DOTENV.mkdir()
    assert Settings().prefix == "vcc"


def test_an_env_file_replaces_dotenv_and_says_what_the_environment_overrides(dead_uri, caplog):
    DOTENV.write_text("VCC_PREFIX=dotenv")
    Path("other.env").write_text("NEO4J_URI=bolt://127.0.0.1:1\nNEO4J_USERNAME=other")
    settings = Settings(env_file="other.env")
    assert (settings.uri, settings.username, settings.prefix) == (dead_uri, "other", "vcc")
    assert "NEO4J_URI in the environment overrides the one in other.env" in caplog.text


def test_a_password_is_taken_to_the_letter():
    DOTENV.write_text("NEO4J_PASSWORD=a${HOME}#b=c")
    assert Settings().read_password() == "a${HOME}#b=c"


def test_a_password_file_overrides_a_weaker_password_and_is_read_anew(monkeypatch):
    DOTENV.write_text("NEO4J_PASSWORD=weaker")
    monkeypatch.setenv("NEO4J_PASSWORD_FILE", "secret")
    settings = Settings()
    with pytest.raises(InputError, match="Cannot read secret"):
        settings.read_password()
    Path("secret").write_text("\n")
    with pytest.raises(InputError, match="empty"):
        settings.read_password()
    Path("secret").write_text(" with spaces \r\n", encoding="utf-16")
    assert settings.read_password() == " with spaces "


def test_the_password_is_never_shown():
    settings = Settings(password="hunter22")
    assert "hunter22" not in f"{settings} {settings!r} {settings.model_dump_json()}"
    assert "password" not in settings.model_dump(exclude=CONNECTION_FIELDS)


@pytest.mark.parametrize(
    ("file", "text"),
    [
        (DOTENV, 'NEO4J_PASSWORD="12345678'),
        (DOTENV, "NEO4J_PASSWORD=12345678\nNEO4J_PASSWORD_FILE=x"),
        (TOML, "password = 12345678"),
        (TOML, "password = '12345678"),
    ],
)
def test_no_complaint_repeats_the_password(file, text):
    file.write_text(text)
    with pytest.raises(InputError) as caught:
        Settings()
    assert "12345678" not in str(caught.value)


def test_credentials_in_the_address_are_refused_and_not_repeated():
    with pytest.raises(InputError, match="NEO4J_PASSWORD") as caught:
        Settings(uri="bolt://neo4j:hunter22@127.0.0.1:1")
    assert "hunter22" not in str(caught.value)
