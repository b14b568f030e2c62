//! What the service answers, and what it keeps to itself.

use super::*;

#[test]
fn a_query_is_a_match_only_where_match_would_answer() {
    let desk = desk();
    let served = Served::new(&desk, &[]);
    assert_eq!(served.reconcile(json!({"query": "VITRUM", "limit": 1})), ["21!"]);
    assert_eq!(served.reconcile(json!({"query": "planes"})), ["32", "41"]);
    assert_eq!(served.reconcile(json!({"query": "planes", "type": "40"})), ["41!"]);
    assert_eq!(served.reconcile(json!({"query": "planes", "type": ["30", "40"]})), ["32", "41"]);
    assert_eq!(served.reconcile(json!({"query": "planes", "properties": [{"pid": "parent", "v": {"id": "40", "name": "vehicles"}}]})), ["41!", "32"]);
    assert_eq!(served.reconcile(json!({"query": 23})), ["23"]);
    assert_eq!(
        served.reconcile(json!({"properties": [{"pid": "uri", "v": "https://example.org/id/23"}]})),
        ["23!"]
    );
    assert_eq!(served.reconcile(json!({"query": "oak?"})), ["23"]);
    assert_eq!(
        served.reconcile(json!({"query": format!("http://{}/id/23", served.address)})),
        ["23!"]
    );
    desk.ok(&["retire", "33", "--replaced-by", "32", "--yes"]);
    assert_eq!(served.reconcile(json!({"query": "33"})), ["32"]);
    assert_eq!(served.reconcile(json!({"query": "zzzz"})), [""; 0]);
    let french = served
        .post("/reconcile?language=fr,en", "queries", &json!({"0": {"query": "glass"}}))
        .json();
    assert_eq!(french["0"]["result"][0]["name"], "verre");
}

#[test]
fn an_extension_gives_every_property_for_every_id() {
    let desk = desk();
    let wanted = json!({"ids": ["23", "999"], "properties": [{"id": "parent"}, {"id": "path"}, {"id": "term@fr"}]});
    let rows = &Served::new(&desk, &[]).post("/reconcile", "extend", &wanted).json()["rows"];
    assert_eq!(
        rows["23"],
        json!({"parent": [{"id": "22", "name": "wood"}], "path": [{"str": "materials > wood"}], "term@fr": []})
    );
    assert_eq!(rows["999"], json!({"parent": [], "path": [], "term@fr": []}));
}

#[test]
fn addresses_follow_the_host_or_the_public_url() {
    let desk = desk();
    let tunnelled =
        Served::new(&desk, &[]).send("GET /reconcile", "Host: localhost:9\r\n", "").json();
    assert_eq!(
        [&tunnelled["view"]["url"], &tunnelled["identifierSpace"]],
        ["http://localhost:9/id/{{id}}", "https://example.org/id/"]
    );
    let proxied = Served::new(&desk, &["--public-url", "https://example.org/terms/"]);
    assert_eq!(proxied.json("/reconcile")["view"]["url"], "https://example.org/terms/id/{{id}}");
    assert!(proxied.get("/id/23").body.contains("href=\"/terms/id/22\""));
}

#[test]
fn skosmos_finds_starts_with_a_star_and_whole_terms_without() {
    let desk = desk();
    let served = Served::new(&desk, &[]);
    let found = served.json("/rest/v1/search?query=vitr*&vocab=ours&lang=fr&parent=");
    assert_eq!(
        [&found["results"][0]["prefLabel"], &found["results"][0]["altLabel"]],
        ["verre", "vitrum"]
    );
    assert_eq!(served.json("/rest/v1/ours/search?query=vitr")["results"], json!([]));
    assert_eq!(
        served.json("/rest/v1/search?query=oak&scheme=https://other.example/")["results"],
        json!([])
    );
    assert_eq!(served.get("/rest/v1/search?query=*ood").status, 400);
    let above = served.json("/rest/v1/ours/broaderTransitive?uri=https://example.org/id/23");
    assert_eq!(
        above["broaderTransitive"]["https://example.org/id/22"]["broader"],
        json!(["https://example.org/id/20"])
    );
    assert_eq!(served.get("/rest/v1/other/topConcepts").status, 404);
}

#[test]
fn an_edit_shows_at_once_and_an_old_id_redirects() {
    let desk = desk();
    let served = Served::new(&desk, &[]);
    assert_eq!(served.get("/id/33").status, 200);
    desk.ok(&["merge", "32", "33", "--keep-id", "--yes"]);
    let old = served.get("/id/33.ttl");
    assert!(old.status == 303 && old.head.contains("/id/32.ttl\r\n"), "{old:#?}");
    for (accept, kind) in [
        ("text/html;q=0.5, text/turtle", "text/turtle"),
        ("application/rdf+xml", "application/rdf+xml"),
        ("*/*", "text/html"),
    ] {
        let got = served.send("GET /id/32", &format!("Accept: {accept}\r\n"), "");
        assert!(
            got.head.contains(&format!("content-type: {kind};")) && got.body.contains("chisels"),
            "{got:#?}"
        );
    }
}

#[test]
fn nothing_is_shown_that_a_release_would_leave_out() {
    let desk = desk();
    let candidate = desk.add("secretglass", "temp.parent");
    desk.edit("21", json!({"notes": [{"kind": "editor", "text": "secretive doubts"}]}));
    desk.ok(&["user", "add", "secretary", "--role", "editor"]);
    desk.ok(&["assign", "21", "--to", "secretary", "--yes"]);
    desk.ok(&["comment", "21", "secret thread"]);
    desk.ok(&["--user", "secretary", "status", "21", "IP", "--yes"]);
    let served = Served::new(&desk, &[]);
    let paths = "/ /id/21 /id/21.ttl /id/21.jsonld /id/1 /id/2 /search?q=secre /search?q=temp /search?q=ID /id/ID /id/ID.ttl /reconcile \
        /reconcile/preview?id=ID /reconcile/flyout?id=ID /reconcile/suggest/entity?prefix=secre /reconcile/suggest/type?prefix=temp \
        /rest/v1/search?query=secre* /rest/v1/data?uri=ID /rest/v1/data?uri=21 /rest/v1/ours/topConcepts /rest/v1/ours/children?uri=2";
    for path in paths.replace("ID", &candidate).split(' ') {
        let body = served.get(path).body;
        assert!(!body.contains("secret") && !body.contains("temp.parent"), "{path}: {body}");
    }
    for typed in ["secretglass", "secretive doubts", &candidate] {
        assert_eq!(served.reconcile(json!({"query": typed})), [""; 0]);
    }
    assert_eq!(
        served
            .post(
                "/reconcile",
                "extend",
                &json!({"ids": ["21"], "properties": [{"id": "notes:editor"}]})
            )
            .status,
        400
    );
}

#[test]
fn hostile_text_stays_text() {
    let desk = desk();
    let (id, served, typed) = (add_hostile(&desk), Served::new(&desk, &[]), encoded(HOSTILE));
    let paths = [
        format!("/id/{id}?lang={typed}"),
        format!("/search?q={typed}"),
        format!("/reconcile/preview?id={id}"),
        format!("/reconcile/flyout?id={id}"),
        format!("/id/30?after={typed}"),
        "/id/30".to_owned(),
    ];
    for got in paths.map(|path| served.get(&path)) {
        assert!(got.body.contains("&lt;script"), "{got:#?}");
        assert!(
            ["<script", "<img", "href=\"javascript"].iter().all(|tag| !got.body.contains(tag)),
            "{got:#?}"
        );
    }
    assert_eq!(served.send("GET /reconcile", "Host: a\"><script>\r\n", "").status, 400);
    assert_eq!(served.reconcile(json!({"query": HOSTILE}))[0], format!("{id}!"));
}

#[test]
fn a_lookup_file_is_served_and_the_next_one_takes_its_place() {
    let desk = Desk::new();
    desk.ok(&["init", "--sample"]);
    let top = desk.json(&["list"])[0]["id"].to_string();
    desk.ok(&["release", "1", "-o", "one", "--yes"]);
    let served = Served::new(&desk, &["--db", "one/lookup.db"]);
    let id = desk.ok(&["add", "latecomers", "--parent", &top, "--yes", "--json"]);
    let path = format!("/id/{}", serde_json::from_str::<Value>(&id).unwrap()["id"]);
    assert_eq!([served.get(&format!("/id/{top}")).status, served.get(&path).status], [200, 404]);
    desk.ok(&["release", "2", "-o", "two", "--yes"]);
    std::fs::rename(desk.path("two/lookup.db"), desk.path("one/lookup.db")).unwrap();
    assert!(served.get(&path).body.contains("latecomers"));
}

#[test]
fn a_word_of_two_languages_is_not_linked_against_the_one_asked_for() {
    let desk = Desk::new();
    desk.write("words.csv", "id,term@en,term@de\n7,poison,Gift\n8,gift,Geschenk\n");
    desk.ok(&["import", "words.csv"]);
    let answer = Served::new(&desk, &["--lang", "de"]).reconcile(json!({"query": "Gift"}));
    assert_eq!(answer, ["7", "8"]);
}

#[test]
fn a_file_of_an_older_format_is_not_upgraded_and_later_edits_show() {
    let (desk, old) = (Desk::new(), std::fs::read("tests/fixtures/format-1/aat.db").unwrap());
    desk.write("vocabulary.db", &old);
    let served = Served::new(&desk, &[]);
    assert_eq!(served.reconcile(json!({"query": "zebras"})), [""; 0]);
    assert!(std::fs::read(desk.path("vocabulary.db")).unwrap() == old);
    let id = desk.add("zebras", "300000102");
    assert_eq!(served.reconcile(json!({"query": "zebras"})), [format!("{id}!")]);
}
