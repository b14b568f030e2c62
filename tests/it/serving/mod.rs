//! `serve`, over loopback.

mod clients;
mod limits;
mod protocols;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::Desk;

const HOSTILE: &str = "<script>alert(1)</script>\"'><img src=x onerror=alert(2)>";
const RECORDS: &str = "id,term,parent,variants,term@fr,scope note,qualifier
20,materials,,,matériaux,,
21,glass,materials,vitrum,verre,A hard and brittle solid.,
22,wood,materials,,bois,,
23,oak,wood,,,,
30,tools,,,outils,,
32,planes,tools,,rabots,,tools
33,chisels,tools,,ciseaux,,
40,vehicles,,,,,
41,planes,vehicles,,avions,,aircraft
";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("records.csv", RECORDS);
    desk.ok(&["init", "--code", "OURS", "--base-uri", "https://example.org/id/"]);
    desk.ok(&["import", "records.csv"]);
    desk
}

/// Gives the ID of a record that is hostile in every part.
fn add_hostile(desk: &Desk) -> String {
    let id = desk.add(HOSTILE, "30");
    desk.edit(&id, json!({"notes": [{"text": HOSTILE}], "mappings": [{"kind": "close", "target": "javascript://%0Aalert(3)"}]}));
    id
}

struct Served {
    child: Child,
    address: String,
}

#[derive(Debug)]
struct Got {
    status: u16,
    head: String,
    body: String,
}

impl Served {
    fn new(desk: &Desk, arguments: &[&str]) -> Self {
        let mut command =
            desk.command(&[&["serve", "--listen", "127.0.0.1:0"], arguments].concat());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { child, address: line.rsplit_once("http://").unwrap().1.to_owned() }
    }

    fn send(&self, start: &str, headers: &str, body: &str) -> Got {
        let (mut stream, mut reply) = (TcpStream::connect(&self.address).unwrap(), String::new());
        write!(
            stream,
            "{start} HTTP/1.1\r\n{headers}Host: {}\r\nConnection: close\r\n\r\n{body}",
            self.address
        )
        .unwrap();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        Got { status: head[9..12].parse().unwrap(), head: head.to_owned(), body: body.to_owned() }
    }

    fn get(&self, path: &str) -> Got {
        self.send(&format!("GET {path}"), "", "")
    }

    fn json(&self, path: &str) -> Value {
        self.get(path).json()
    }

    fn post(&self, path: &str, field: &str, value: &Value) -> Got {
        let body = format!("{field}={}", encoded(&value.to_string()));
        self.send(&format!("POST {path}"), &format!("Content-Length: {}\r\n", body.len()), &body)
    }

    /// Each candidate's ID, with a mark if it is a match.
    fn reconcile(&self, query: Value) -> Vec<String> {
        let answer = self.post("/reconcile", "queries", &json!({"q": query})).json();
        let told = |own: &Value| {
            format!(
                "{}{}",
                own["id"].as_str().unwrap(),
                if own["match"] == true { "!" } else { "" }
            )
        };
        answer["q"]["result"].as_array().unwrap().iter().map(told).collect()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

impl Got {
    fn json(&self) -> Value {
        assert!(
            self.status == 200 && self.head.contains("access-control-allow-origin: *"),
            "{self:#?}"
        );
        serde_json::from_str(&self.body).unwrap()
    }
}

fn encoded(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect()
}
