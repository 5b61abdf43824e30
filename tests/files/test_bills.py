"""JSON in which a node lists its targets, and bills of materials."""

import json
from pathlib import Path

import pytest

from tests.files.samples import edges, edges_of, pairs, read, refusal

NEEDS = {"shop": ["web", "zip"], "web": ["zip"], "zip": []}
EXPECTED = pairs("shop>web shop>zip web>zip")


def package(name):
    return {"key": name, "package_name": name.title(), "installed_version": "1.0"}


def tree(name):
    return package(name) | {"dependencies": [tree(other) for other in NEEDS[name]]}


def spdx(*stated):
    keys = "spdxElementId", "relationshipType", "relatedSpdxElement"
    return {
        "spdxVersion": "SPDX-2.3",
        "packages": [{"SPDXID": f"Ref-{name}", "name": name} for name in NEEDS],
        "relationships": [dict(zip(keys, words.split(), strict=True)) for words in stated],
    }


SPDX = spdx(
    "Ref-shop DEPENDS_ON Ref-web",
    "Ref-web DEPENDENCY_OF Ref-shop",
    "Ref-zip RUNTIME_DEPENDENCY_OF Ref-shop",
    "Ref-zip PREREQUISITE_FOR Ref-web",
    "Ref-zip DEPENDS_ON NONE",
)
DBT = {
    "metadata": {"dbt_schema_version": "v12"},
    "nodes": {
        f"m.{name}": {"name": name, "depends_on": {"macros": ["m"], "nodes": [f"m.{n}" for n in NEEDS[name]]}}
        for name in ("shop", "web")
    },
    "sources": {"m.zip": {"name": "zip"}},
}
BILLS = {
    "CycloneDX": {
        "bomFormat": "CycloneDX",
        "metadata": {"component": {"bom-ref": "p/shop", "name": "shop"}},
        "components": [
            {"bom-ref": "p/web", "name": "web", "components": [{"bom-ref": "p/zip", "name": "zip"}]}
        ],
        "dependencies": [{"ref": f"p/{n}", "dependsOn": [f"p/{m}" for m in own]} for n, own in NEEDS.items()],
    },
    "SPDX": SPDX,
    "GitHub's SPDX": {"sbom": SPDX},
    "SPDX 3": {
        "@context": "spdx.org/rdf",
        "@graph": [{"spdxId": f"urn:{name}", "name": name} for name in NEEDS]
        + [
            {"from": f"urn:{name}", "to": [f"urn:{n}" for n in own], "relationshipType": "dependsOn"}
            for name, own in NEEDS.items()
        ],
    },
    "dbt": DBT,
    "dbt with its maps": DBT
    | {"parent_map": {f"m.{n}": [f"m.{m}" for m in own] for n, own in NEEDS.items()}, "child_map": {}},
    "pipdeptree": [
        {"package": package(n), "dependencies": list(map(package, own))} for n, own in NEEDS.items()
    ],
    "pipdeptree's tree": [tree("shop"), tree("web")],
    "one tree": tree("shop"),
    "objects": [{"id": n, "name": name, "requires": own} for n, (name, own) in enumerate(NEEDS.items(), 7)],
    "objects that list objects": [
        {"id": n, "name": name, "deps": [{"name": other} for other in NEEDS[name]]}
        for n, name in enumerate(NEEDS)
    ],
    "objects by name": {"version": 3, "services": {name: {"depends_on": own} for name, own in NEEDS.items()}},
    "objects in a frame": {"name": "all", "nodes": [{"task": n, "needs": own} for n, own in NEEDS.items()]},
    "lists in a frame": {"name": "all", "dependencies": NEEDS},
}


@pytest.mark.parametrize("bill", BILLS.values(), ids=BILLS)
def test_arrows_point_from_the_user_to_what_it_needs(bill):
    graph = read(json.dumps(bill))
    assert (sorted(graph.names), edges_of(graph)) == (sorted(NEEDS), EXPECTED)
    assert graph.relationships.labels == ("DEPENDS_ON",)


def test_the_hint_offers_needs(cli):
    Path("bill.json").write_text(json.dumps(SPDX))
    assert "--needs DEPENDS_ON" in cli("analyze", "bill.json").out


@pytest.mark.parametrize(
    "content",
    [
        NEEDS,
        {"shop": ["web", "zip"], "web": ["zip"], "zip": None},
        {"graph": NEEDS},
        [{"from": name, "to": own} for name, own in NEEDS.items()],
        [{"id": name, "links": [{"target": other} for other in own]} for name, own in NEEDS.items()],
    ],
)
def test_other_lists_of_targets(content):
    assert edges(json.dumps(content)) == EXPECTED


def test_lists_whose_names_sound_like_keys():
    assert edges('{"a": ["b"]}') == pairs("a>b")
    assert edges('{"1": [2, 2], "2": [1]}') == pairs("1>2 1>2 2>1")
    assert edges('{"start": ["end"], "end": []}') == pairs("start>end")
    assert edges('{"source": ["links"], "links": ["target"], "target": []}') == pairs(
        "source>links links>target"
    )


def test_the_keys_can_be_chosen():
    content = json.dumps([{"n": 1, "job": name, "after": own, "uses": ["x"]} for name, own in NEEDS.items()])
    assert edges(content, source="job", target="after") == edges(content, target="after") == EXPECTED


def test_spdx_keeps_other_types_apart():
    stated = "Ref-zip DEV_DEPENDENCY_OF Ref-shop", "Ref-web CONTAINED_BY Ref-shop", "Ref-web COPY_OF Ref-zip"
    graph = read(json.dumps(spdx(*stated)))
    assert edges_of(graph) == pairs("shop>zip shop>web web>zip")
    assert graph.relationships.labels == ("HAS_DEV_DEPENDENCY", "CONTAINS", "COPY_OF")
    assert graph.relationships.values("relationshipType")[0] == "DEV_DEPENDENCY_OF"


def test_packages_of_one_name_stay_apart():
    parts = [{"bom-ref": str(n), "name": "ms", "version": version} for n, version in enumerate("122")]
    parts.append({"bom-ref": "3", "group": "@types", "name": "ms"})
    bill = {"bomFormat": "CycloneDX", "components": parts, "dependencies": [{"ref": "3", "dependsOn": ["0"]}]}
    assert read(json.dumps(bill)).names == ["ms@1", "ms@2 (1)", "ms@2 (2)", "@types/ms"]
    assert edges(json.dumps(bill), node_name="id") == pairs("3>0")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ({"bomFormat": "CycloneDX", "components": [{"name": "a"}]}, "lists no dependencies"),
        ({"source": ["a", "b"], "target": ["b", "c"]}, "no name under 'source'"),
        ({"name": ["a", "b"], "size": [1, 2]}, "looks like JSON"),
        ({"nodes": ["a", "b"], "edges": []}, "looks like JSON"),
        ({"name": "a", "keywords": ["b"], "dependencies": {"c": "^1"}}, "looks like JSON"),
        ([{"id": "a", "needs": ["b"], "calls": ["c"]}], "under needs, calls. Choose one key with --target"),
        ([{"id": "a", "needs": [{"size": 1}]}], "without a name stands under 'needs'"),
        ([{"id": "a", "needs": ["b"]}, {"needs": ["a"]}], "not every object"),
    ],
)
def test_what_lists_no_targets_is_refused(content, expected):
    assert expected in refusal(json.dumps(content))
