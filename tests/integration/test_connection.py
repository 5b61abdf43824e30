import pytest


@pytest.mark.both_servers
def test_each_server_is_the_version_asked_for(database, version):
    kernel = database.query(
        "CALL dbms.components() YIELD name, versions WHERE name = 'Neo4j Kernel' RETURN *"
    )
    assert kernel[0]["versions"] == [version]
