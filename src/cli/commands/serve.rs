//! `serve`: the vocabulary over HTTP, for OpenRefine, clients of Skosmos, and browsers.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use clap::Args;

use crate::cli::{Context, Done};
use crate::serve::{PublicUrl, Server};

#[derive(Args)]
pub struct Serve {
    /// Where to listen. A port alone is on this machine only, and port 0 is any that is free
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:8642", value_parser = address)]
    listen: SocketAddr,
    /// The address that clients use, if a reverse proxy stands in front
    #[arg(long, value_name = "URL")]
    public_url: Option<PublicUrl>,
}

fn address(typed: &str) -> Result<SocketAddr, &'static str> {
    let port = typed.trim_start_matches("localhost").trim_start_matches(':').parse();
    let local = port.map(|port| SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), port));
    local
        .or(typed.parse())
        .map_err(|_| "give a port, or an IP address and a port, such as 127.0.0.1:8642")
}

impl Serve {
    pub fn run(self, context: &Context) -> Done {
        let (console, path) = (context.console, context.path()?);
        let name = crate::home::name_of(&path);
        let server =
            Server::bind(path, context.asked_languages(), self.listen, self.public_url.clone())?;
        let own = format!("http://{}", server.address());
        let base = self.public_url.as_ref().map_or(own.as_str(), PublicUrl::as_str);
        if context.options.json {
            console.line(serde_json::json!({"url": own, "public_url": base}).to_string())?;
        } else {
            console.line(format!("Serving {name} at {own}"))?;
        }
        console.flush()?;
        console.note(format!("  Pages       {base}/"));
        console.note(format!("  OpenRefine  {base}/reconcile"));
        console.note(format!("  Skosmos     {base}/rest/v1/"));
        console.note("It shows what a release would, and changes nothing. Ctrl-C stops it.");
        match self.listen.ip().is_loopback() {
            true => console
                .note("Anyone on this machine can read it, and so can any page in their browser."),
            false => console.warn(
                "Anyone who can reach this machine can read it, with no password and no encryption",
            ),
        }
        server.run();
        Ok(())
    }
}
