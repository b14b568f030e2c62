//! `serve` beside `datasette-reconcile` on the AAT, and under many clients at full size.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Map, Value, json};

use crate::bench::{Bench, aat};
use crate::generate::{FIRST_ID, Shape};
use crate::measure::{peak_memory, percentile, shown};

const GOLD: [&str; 5] = ["ds-genres", "ds-materials", "ima-terms", "met-tags", "silknow"];
/// As OpenRefine sends them.
const BATCH: usize = 10;
const CLIENTS: u64 = 32;
const CROWD_TIME: Duration = Duration::from_secs(20);

struct Service {
    child: Child,
    port: u16,
    endpoint: &'static str,
}

impl Service {
    /// `None` if the program isn't installed.
    fn start(endpoint: &'static str, command: impl FnOnce(&str) -> Command) -> Option<Self> {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let child =
            command(&port.to_string()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?;
        let mut service = Self { child, port, endpoint };
        while TcpStream::connect(("127.0.0.1", port)).is_err() {
            assert!(service.child.try_wait().unwrap().is_none(), "{endpoint} did not start");
            std::thread::sleep(Duration::from_millis(50));
        }
        Some(service)
    }

    fn ours(bench: &Bench, vocabulary: &Path) -> Self {
        Self::start("/reconcile", |port| bench.command(vocabulary, &["serve", "--listen", port]))
            .unwrap()
    }

    /// `None` if it fails.
    fn send(&self, start: &str, body: &str) -> Option<String> {
        let (mut stream, mut reply) =
            (TcpStream::connect(("127.0.0.1", self.port)).ok()?, String::new());
        let headers = format!(
            "Host: 127.0.0.1\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: {}",
            body.len()
        );
        stream.write_all(format!("{start} HTTP/1.0\r\n{headers}\r\n\r\n{body}").as_bytes()).ok()?;
        stream.read_to_string(&mut reply).ok()?;
        Some(reply.split_once("\r\n\r\n").filter(|(head, _)| head.contains(" 200 "))?.1.to_owned())
    }

    fn reconcile<'a>(&self, texts: impl Iterator<Item = &'a str>) -> Option<Value> {
        let queries: Map<_, _> = texts
            .enumerate()
            .map(|(at, text)| (at.to_string(), json!({"query": text, "limit": 5})))
            .collect();
        let body = form_urlencoded::Serializer::new(String::new())
            .append_pair("queries", &json!(queries).to_string())
            .finish();
        serde_json::from_str(&self.send(&format!("POST {}", self.endpoint), &body)?).ok()
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

pub fn requests(bench: &Bench) {
    println!("\n## Serving\n");
    aat().into_iter().for_each(|sheet| on_the_aat(bench, &sheet));
    crowd(bench);
}

fn on_the_aat(bench: &Bench, sheet: &Path) {
    let (vocabulary, mut cases) = (bench.loaded(sheet), Vec::new());
    for name in GOLD {
        let text =
            std::fs::read_to_string(sheet.with_file_name(format!("../gold/{name}.tsv"))).unwrap();
        let mut rows =
            csv::ReaderBuilder::new().delimiter(b'\t').quoting(false).from_reader(text.as_bytes());
        cases.extend(
            rows.records().map(Result::unwrap).map(|row| (row[0].to_owned(), row[2].to_owned())),
        );
    }
    println!(
        "| {} texts | queries a second | right first | linked rightly | linked wrongly | failed batches |",
        cases.len()
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    let services = [
        ("`broader serve`", Some(Service::ours(bench, &vocabulary))),
        ("`datasette-reconcile`", datasette(bench, &vocabulary)),
    ];
    for (name, service) in services {
        let Some(service) = service else { continue };
        let (start, mut counts, mut failed) = (Instant::now(), [0; 3], 0);
        for batch in cases.chunks(BATCH) {
            let answers =
                service.reconcile(batch.iter().map(|(text, _)| text.as_str())).unwrap_or_default();
            failed += usize::from(answers.is_null());
            for (at, (_, targets)) in batch.iter().enumerate() {
                let first = &answers[at.to_string()]["result"][0];
                let (is_right, is_linked) = (
                    first["id"].as_str().is_some_and(|id| targets.contains(id)),
                    first["match"] == true,
                );
                for (count, holds) in
                    counts.iter_mut().zip([is_right, is_linked && is_right, is_linked && !is_right])
                {
                    *count += usize::from(holds);
                }
            }
        }
        let shares =
            counts.map(|count| format!("{:.1}%", 100.0 * count as f64 / cases.len() as f64));
        println!(
            "| {name} | {:.0} | {} | {failed} |",
            cases.len() as f64 / start.elapsed().as_secs_f64(),
            shares.join(" | ")
        );
    }
}

/// Over a table of every term, with a word index.
fn datasette(bench: &Bench, vocabulary: &Path) -> Option<Service> {
    let (file, metadata) = (bench.path("peer.db"), bench.path("metadata.json"));
    let peer = rusqlite::Connection::open(&file).unwrap();
    peer.execute("ATTACH ? AS ours", [vocabulary.to_str()]).unwrap();
    peer.execute_batch(
        "CREATE TABLE terms AS SELECT CAST(subject AS TEXT) AS id, text AS name FROM ours.term;
         CREATE VIRTUAL TABLE terms_fts USING FTS5 (name, content=[terms]);
         INSERT INTO terms_fts (terms_fts) VALUES ('rebuild'); DETACH ours",
    )
    .unwrap();
    let plugin = json!({"datasette-reconcile": {"id_field": "id", "name_field": "name"}});
    std::fs::write(
        &metadata,
        json!({"databases": {"peer": {"tables": {"terms": {"plugins": plugin}}}}}).to_string(),
    )
    .unwrap();
    Service::start("/peer/terms/-/reconcile", |port| {
        let mut command = Command::new("datasette");
        command.arg(&file).arg("-m").arg(&metadata).args(["-h", "127.0.0.1", "-p", port]);
        command
    })
}

/// Each client takes turns at a page, a suggestion and a batch, while an editor saves all the time.
fn crowd(bench: &Bench) {
    let vocabulary = bench.vocabulary(Shape::Places, bench.records);
    let (service, start) = (Service::ours(bench, &vocabulary), Instant::now());
    let client = |number: u64| {
        let (mut times, mut turn) = (Vec::new(), number);
        while start.elapsed() < CROWD_TIME {
            let mut timed = |request: &dyn Fn() -> Option<String>| {
                let sent = Instant::now();
                let reply = request();
                times.push((sent.elapsed(), reply.is_some()));
                reply.unwrap_or_default()
            };
            turn += CLIENTS;
            let page = timed(&|| {
                service.send(&format!("GET /id/{}", FIRST_ID + turn * 7_919 % bench.records), "")
            });
            let title = page
                .split_once("<title>")
                .and_then(|(_, rest)| rest.split_once(" · "))
                .map_or("", |(title, _)| title);
            let prefix = String::from_iter(title.chars().filter(char::is_ascii_alphabetic).take(3));
            let found = timed(&|| {
                service.send(&format!("GET /reconcile/suggest/entity?prefix={prefix}"), "")
            });
            let found: Value = serde_json::from_str(&found).unwrap_or_default();
            let names = || {
                found["result"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .filter_map(|own| own["name"].as_str())
            };
            timed(&|| service.reconcile(names().skip(1).chain([title])).map(|_| String::new()));
        }
        times
    };
    let (times, saves) = std::thread::scope(|scope| {
        let clients =
            Vec::from_iter((0..CLIENTS).map(|number| scope.spawn(move || client(number))));
        let mut saves = Vec::new();
        while start.elapsed() < CROWD_TIME {
            saves.push(
                bench
                    .run(
                        &vocabulary,
                        &[
                            "add",
                            &format!("Newtown {}", saves.len()),
                            "--parent",
                            &(FIRST_ID + 500).to_string(),
                        ],
                    )
                    .time,
            );
        }
        (Vec::from_iter(clients.into_iter().map(|client| client.join().unwrap())), saves)
    });
    println!(
        "\n| {CLIENTS} clients, peak {} MB | count | failed | median | 99th percentile |\n| --- | --- | --- | --- | --- |",
        peak_memory(service.child.id())
    );
    let of_kind = |kind: usize| {
        Vec::from_iter(times.iter().flat_map(|own| own.iter().skip(kind).step_by(3).copied()))
    };
    let saves = Vec::from_iter(saves.into_iter().map(|time| (time, true)));
    for (name, all) in [
        ("a page", of_kind(0)),
        ("a suggestion", of_kind(1)),
        ("a batch of ten", of_kind(2)),
        ("an editor's `add`", saves),
    ] {
        let (failed, times) =
            (all.iter().filter(|own| !own.1).count(), Vec::from_iter(all.iter().map(|own| own.0)));
        println!(
            "| {name} | {} | {failed} | {} | {} |",
            all.len(),
            shown(percentile(times.clone(), 50)),
            shown(percentile(times, 99))
        );
    }
}
