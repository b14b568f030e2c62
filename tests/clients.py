"""Other people's clients against a running service: clients.py CLIENT URL [ARGUMENT...]."""

import csv
import io
import json
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import jsonschema
import rdflib
import requests
import skosmos_client
from playwright.sync_api import sync_playwright
from referencing import Registry, Resource
from referencing.jsonschema import DRAFT7


def skosmos(url):
    client = skosmos_client.SkosmosClient(api_base=f"{url}/rest/v1/")
    materials, wood, oak = (f"https://example.org/id/{n}" for n in (20, 22, 23))

    def uris(found):
        return [own["uri"] for own in found]

    assert client.vocabularies(lang="en")[0]["id"] == "ours"
    assert client.get_vocabulary("ours")["title"] == "OURS"
    assert uris(client.search("oa*", vocabs="ours")) == [oak]
    assert uris(client.lookup("ours", "oak")) == [oak]
    assert materials in uris(client.top_concepts("ours"))
    assert client.groups("ours") == [] and len(client.types("en", "ours")) == 1
    concept = client.get_concept("ours", wood)
    assert concept.label("fr") == "bois"
    assert uris(concept.broader()) == [materials] and uris(concept.narrower()) == [oak]
    assert set(concept.broaderTransitive()) == {wood, materials}
    assert set(concept.narrowerTransitive()) == {wood, oak}
    assert concept.related() == []
    link = (rdflib.URIRef(oak), rdflib.SKOS.broader, rdflib.URIRef(wood))
    for kind in ["text/turtle", "application/rdf+xml", "application/ld+json"]:
        for path in ["/id/23", f"/rest/v1/data?uri={oak}"]:
            text = requests.get(url + path, headers={"Accept": kind}).text
            assert link in rdflib.Graph().parse(data=text, format=kind), text


def chromium(url, hostile_id, hostile):
    offline = [
        "--disable-background-networking",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=offline
        )
        for width, has_scripts in [(1280, True), (360, False)]:
            size = {"width": width, "height": 800}
            page, fetched = (
                browser.new_page(viewport=size, java_script_enabled=has_scripts),
                [],
            )
            page.on(
                "request",
                lambda request, seen=fetched: seen.append(request.resource_type),
            )
            page.goto(url)
            page.keyboard.press("Tab")
            page.keyboard.press("Tab")
            page.keyboard.type("vitrum\n")
            page.get_by_role("link", name="glass").press("Enter")
            page.wait_for_url(f"{url}/id/21")
            assert "brittle" in page.inner_text("article")
            assert "materials" in page.inner_text("nav")
            page.goto(f"{url}/id/{hostile_id}")
            assert page.inner_text("h1") == page.inner_text(".meaning") == hostile
            assert page.locator("script, img").count() == 0
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert set(fetched) == {"document"}, fetched


def schemas(url, folder):
    def schema(name):
        return json.loads((Path(folder) / name).read_text())

    def beside(uri):
        return Resource.from_contents(
            schema(uri.rsplit("/")[-1]), default_specification=DRAFT7
        )

    def get(path, **parameters):
        reply = requests.get(f"{url}/reconcile{path}", params=parameters)
        reply.raise_for_status()
        return reply.json()

    proposal = get("/propose", type="all")
    queries = {
        text: {"query": text}
        for text in ["frescoes", "stained glass", "qqq", "300263722"]
    }
    extend = {
        "ids": ["300263722", "300177433", "0"],
        "properties": proposal["properties"],
    }
    replies = {
        "manifest": get(""),
        "reconciliation-result-batch": get("", queries=json.dumps(queries)),
        "suggest-entities-response": get("/suggest/entity", prefix="s"),
        "suggest-types-response": get("/suggest/type", prefix="obj"),
        "suggest-properties-response": get("/suggest/property", prefix="pa"),
        "data-extension-property-proposal": proposal,
        "data-extension-response": get("", extend=json.dumps(extend)),
    }
    for name, reply in replies.items():
        assert reply.get("result") != [], name
        registry = Registry(retrieve=beside)
        jsonschema.Draft7Validator(schema(f"{name}.json"), registry=registry).validate(
            reply
        )


def openrefine(url, sheet):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        options = ["-i", "127.0.0.1", "-p", str(port), "-d", folder, "-m", "700M"]
        refine = subprocess.Popen(
            ["env", "JAVA_OPTIONS=-Drefine.headless=true", "./refine", *options],
            cwd="/usr/share/openrefine",
            stdout=subprocess.DEVNULL,
        )
        try:
            rows = refined(
                f"http://127.0.0.1:{port}/command/core", f"{url}/reconcile", sheet
            )
        finally:
            refine.terminate()
            refine.wait()
    linked = [
        row for row in rows if row["uri"].startswith("http://vocab.getty.edu/aat/3")
    ]
    assert len(linked) > 80 and all("Facet" in row["path"] for row in linked), rows


def refined(core, service, sheet):
    """The sheet's first rows, with their Object Name reconciled and extended."""

    def wait_for(is_done):
        for _ in range(1500):
            try:
                if is_done():
                    return
            except requests.ConnectionError:
                pass
            time.sleep(0.2)
        sys.exit("OpenRefine did not answer")

    def command(name, files=None, **form):
        token = requests.get(f"{core}/get-csrf-token").json()["token"]
        address = f"{core}/{name}?csrf_token={token}"
        reply = requests.post(address, data=form, files=files, allow_redirects=False)
        assert reply.ok and '"code":"error"' not in reply.text, reply.text
        return reply

    wait_for(lambda: requests.get(f"{core}/get-version").ok)
    with open(sheet, encoding="utf-8") as file:
        start = io.StringIO()
        csv.writer(start).writerows(row[:2] for row in list(csv.reader(file))[:301])
    made = command(
        "create-project-from-upload", {"project-file": ("in.csv", start.getvalue())}
    )
    project = made.headers["Location"].rsplit("=")[-1]
    manifest = requests.get(service).json()
    spaces = {key: manifest[key] for key in ["identifierSpace", "schemaSpace"]}
    common = {"project": project, "engine": '{"facets": [], "mode": "row-based"}'}

    def is_idle():
        return not requests.get(f"{core}/get-processes?project={project}").json()[
            "processes"
        ]

    config = {
        "mode": "standard-service",
        "service": service,
        "autoMatch": True,
        **spaces,
    }
    config["columnDetails"] = []
    command("reconcile", columnName="Object Name", config=json.dumps(config), **common)
    wait_for(is_idle)
    wanted = json.dumps({"properties": [{"id": "uri"}, {"id": "path"}]})
    place = {"baseColumnName": "Object Name", "columnInsertIndex": 2}
    command(
        "extend-data", endpoint=service, extension=wanted, **place, **spaces, **common
    )
    wait_for(is_idle)
    exported = command("export-rows", format="csv", **common).text
    return list(
        csv.DictReader(io.StringIO(exported), ["number", "name", "uri", "path"])
    )


if __name__ == "__main__":
    clients = {own.__name__: own for own in [skosmos, chromium, schemas, openrefine]}
    clients[sys.argv[1]](*sys.argv[2:])
