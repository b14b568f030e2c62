//! HTTP, with the limits that keep one client from starving the others.

use std::convert::Infallible;
use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{self, HeaderValue};
use hyper::server::conn::http1;
use hyper::{Method, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use tokio::net::TcpListener;
use tokio::runtime::Runtime;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use super::exchange::{Outcome, PublicUrl, Refusal, Reply, Request};
use super::readers::{Readers, lost};
use crate::error::{Error, Result};
use crate::model::Language;

const BODY_LIMIT: usize = 256 * 1024;
const HEAD_LIMIT: usize = 64 * 1024;
/// Well within the 1,024 open files that a process is usually allowed.
const MOST_CONNECTIONS: usize = 400;
/// For a request's head, for its body, and for a connection that is kept open between requests.
const SENDING_TIME: Duration = Duration::from_secs(10);
/// Under the minute after which OpenRefine gives up and sends the batch again.
const WORKING_TIME: Duration = Duration::from_secs(30);
const STOPPING_TIME: Duration = Duration::from_secs(3);

const HEADERS: [(&str, &str); 9] = [
    ("access-control-allow-origin", "*"),
    ("access-control-allow-methods", METHODS),
    ("access-control-allow-headers", "*"),
    ("allow", METHODS),
    ("cache-control", "no-cache"),
    (
        "content-security-policy",
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'; base-uri 'none'",
    ),
    ("referrer-policy", "no-referrer"),
    ("vary", "Accept"),
    ("x-content-type-options", "nosniff"),
];
const METHODS: &str = "GET, HEAD, POST, OPTIONS";

pub struct Server {
    runtime: Runtime,
    listener: TcpListener,
    stops: [Signal; 2],
    service: Arc<Service>,
}

struct Service {
    readers: Arc<Readers>,
    address: SocketAddr,
    public_url: Option<PublicUrl>,
    /// Counts connections and replies, to tell which client has been quiet longest.
    clock: AtomicU64,
}

struct Client {
    task: JoinHandle<()>,
    quiet_since: Arc<AtomicU64>,
}

impl Server {
    pub fn bind(
        path: PathBuf,
        languages: Vec<Language>,
        address: SocketAddr,
        public_url: Option<PublicUrl>,
    ) -> Result<Self> {
        let readers = Arc::new(Readers::open(path, languages)?);
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let listener = runtime.block_on(TcpListener::bind(address)).map_err(|error| {
            let cause = match error.kind() {
                io::ErrorKind::AddrInUse => "another program is using that port".to_owned(),
                _ => error.to_string(),
            };
            Error::failed(
                format!("Can't listen on {address}: {cause}"),
                "Name another with --listen. Port 0 takes any that is free.",
            )
        })?;
        let stops = runtime.block_on(async {
            io::Result::Ok([signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?])
        })?;
        let service = Service {
            readers,
            address: listener.local_addr()?,
            public_url,
            clock: AtomicU64::new(0),
        };
        Ok(Self { runtime, listener, stops, service: Arc::new(service) })
    }

    pub fn address(&self) -> SocketAddr {
        self.service.address
    }

    /// Until Ctrl-C or SIGTERM. Requests in hand are answered first.
    pub fn run(self) {
        let Self { runtime, listener, stops: [mut interrupt, mut terminate], service } = self;
        runtime.block_on(async {
            let graceful = GracefulShutdown::new();
            tokio::select! {
                () = service.accept(&listener, &graceful) => {}
                _ = interrupt.recv() => {}
                _ = terminate.recv() => {}
            }
            drop(listener);
            let _ = timeout(STOPPING_TIME, graceful.shutdown()).await;
        });
        runtime.shutdown_timeout(Duration::from_secs(1));
    }
}

impl Service {
    async fn accept(self: &Arc<Self>, listener: &TcpListener, graceful: &GracefulShutdown) {
        let (mut http, mut clients) = (http1::Builder::new(), Vec::<Client>::new());
        http.timer(TokioTimer::new())
            .header_read_timeout(SENDING_TIME)
            .max_buf_size(HEAD_LIMIT)
            .half_close(true);
        loop {
            let accepted = listener.accept().await;
            clients.retain(|client| !client.task.is_finished());
            // Room is made by letting the quietest go, so that idle connections lock nobody out.
            if clients.len() >= MOST_CONNECTIONS || accepted.is_err() {
                let quietest =
                    (0..clients.len()).min_by_key(|at| clients[*at].quiet_since.load(Relaxed));
                quietest.into_iter().for_each(|at| clients.swap_remove(at).task.abort());
            }
            let Ok((stream, _)) = accepted else {
                sleep(Duration::from_millis(10)).await;
                continue;
            };
            let _ = stream.set_nodelay(true);
            let quiet_since = Arc::new(AtomicU64::new(self.clock.fetch_add(1, Relaxed)));
            let (service, own) = (Arc::clone(self), Arc::clone(&quiet_since));
            let respond = hyper::service::service_fn(move |sent| {
                let (service, quiet_since) = (Arc::clone(&service), Arc::clone(&own));
                async move {
                    let outcome = service.respond(sent, &quiet_since).await;
                    quiet_since.store(service.clock.fetch_add(1, Relaxed), Relaxed);
                    Ok::<_, Infallible>(response(outcome.unwrap_or_else(Refusal::into_json)))
                }
            });
            let connection = graceful.watch(http.serve_connection(TokioIo::new(stream), respond));
            clients
                .push(Client { task: tokio::spawn(async { drop(connection.await) }), quiet_since });
        }
    }

    async fn respond(&self, sent: hyper::Request<Incoming>, quiet_since: &AtomicU64) -> Outcome {
        let (head, body) = sent.into_parts();
        match head.method {
            Method::GET | Method::HEAD | Method::POST => {}
            Method::OPTIONS => return Ok(Reply::new("text/plain", "")),
            _ => {
                return Err(Refusal::new(
                    StatusCode::METHOD_NOT_ALLOWED,
                    "This service only reads. Use GET or POST.",
                ));
            }
        }
        let text = |name| head.headers.get(name).and_then(|value| value.to_str().ok());
        let body = read(body).await?;
        if !body.is_empty()
            && text(header::CONTENT_TYPE)
                .is_some_and(|kind| kind.contains("json") || kind.starts_with("multipart"))
        {
            let message =
                "Send a URL-encoded form, with the JSON in the field \"queries\" or \"extend\".";
            return Err(Refusal::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
        }
        let fields =
            [head.uri.query().unwrap_or_default().as_bytes(), &body].map(form_urlencoded::parse);
        let request = Request {
            path: head.uri.path().to_owned(),
            parameters: fields.into_iter().flat_map(|fields| fields.into_owned()).collect(),
            accept: text(header::ACCEPT).unwrap_or_default().to_owned(),
            base: self.base(text(header::HOST))?,
            deadline: Instant::now() + WORKING_TIME,
        };
        if head.method == Method::POST && !request.is_batch() {
            return Err(Refusal::bad("A POST needs the form field \"queries\" or \"extend\"."));
        }
        quiet_since.store(u64::MAX, Relaxed);
        // A task of its own, so that a client who leaves does not free a turn that is still in use.
        tokio::spawn(Arc::clone(&self.readers).answer(request)).await.map_err(lost)?
    }

    /// By the client's own name for us, since an SSH tunnel changes the port.
    fn base(&self, host: Option<&str>) -> Outcome<PublicUrl> {
        let named = format!("http://{}", host.map_or(self.address.to_string(), String::from));
        let named = named.parse().ok().filter(|url: &PublicUrl| url.path().is_empty());
        self.public_url
            .clone()
            .or(named)
            .ok_or_else(|| Refusal::bad("The Host header is not the name of a host."))
    }
}

async fn read(body: Incoming) -> Outcome<Bytes> {
    let too_large = || {
        Refusal::too_large(format!(
            "A request may hold {} KB at most. Send smaller batches.",
            BODY_LIMIT / 1024
        ))
    };
    if body.size_hint().lower() > BODY_LIMIT as u64 {
        return Err(too_large());
    }
    match timeout(SENDING_TIME, Limited::new(body, BODY_LIMIT).collect()).await {
        Ok(Ok(whole)) => Ok(whole.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(_)) => Err(Refusal::bad("The request was cut short.")),
        Err(_) => {
            Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, "The request was too slow in coming."))
        }
    }
}

fn response(reply: Reply) -> Response<Full<Bytes>> {
    let mut response = Response::new(Full::from(reply.body));
    *response.status_mut() = reply.status;
    let own = [
        ("content-type", Some(format!("{}; charset=utf-8", reply.media_type))),
        ("location", reply.location),
    ];
    let own = own
        .into_iter()
        .filter_map(|(name, value)| Some((name, HeaderValue::try_from(value?).ok()?)));
    for (name, value) in
        own.chain(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))))
    {
        response.headers_mut().insert(name, value);
    }
    response
}
