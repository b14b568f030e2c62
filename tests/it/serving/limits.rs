//! Requests that are refused, clients that are slow, and stopping.

use rustix::process::{Pid, Signal, kill_process};

use super::*;

#[test]
fn what_is_past_a_limit_or_malformed_is_refused_with_its_cause() {
    let desk = desk();
    let served = Served::new(&desk, &[]);
    let batch: Value = (0..201)
        .map(|n| (n.to_string(), json!({"query": "oak"})))
        .collect::<serde_json::Map<_, _>>()
        .into();
    for (got, status, cause) in [
        (served.post("/reconcile", "queries", &batch), 413, "the most is 200"),
        (served.send("POST /reconcile", "Content-Length: 9000000\r\n", ""), 413, "256 KB"),
        (served.get("/reconcile?queries=%7B"), 400, "not as the protocol has it"),
        (
            served.post("/reconcile", "queries", &json!({"q": {"query": "oak", "type": "Q5"}})),
            400,
            "no type here",
        ),
        (served.get("/rest/v1/search?query=o*&offset=18446744073709551615"), 413, "best 1000"),
        (served.send("DELETE /id/21", "", ""), 405, "only reads"),
    ] {
        assert!(got.status == status && got.body.contains(cause), "{got:#?}");
    }
    assert!(
        desk.fails(1, &["serve", "--listen", &served.address])
            .contains("another program is using that port")
    );
}

#[test]
fn stalled_clients_lock_nobody_out_and_do_not_keep_it_from_stopping() {
    let desk = desk();
    let mut served = Served::new(&desk, &[]);
    let stall = |_| {
        let mut stream = TcpStream::connect(&served.address).unwrap();
        stream
            .write_all(b"POST /reconcile HTTP/1.1\r\nContent-Length: 99\r\n\r\nqueries=")
            .unwrap();
        stream
    };
    let _stalled = Vec::from_iter((0..420).map(stall));
    assert_eq!(served.reconcile(json!({"query": "oak"})), ["23!"]);
    kill_process(Pid::from_child(&served.child), Signal::TERM).unwrap();
    assert!(served.child.wait().unwrap().success());
}
