//! A real OpenSSH server on loopback, with throwaway keys, and clients for it.

use std::io::{BufRead, BufReader};
use std::net::{Ipv4Addr, TcpListener};
use std::process::{Child, Command, Stdio};

use super::finished;
use super::machine::Machine;
use crate::support::Ran;
use crate::terminal::Terminal;

pub struct Server {
    daemon: Child,
    port: u16,
    pub machine: Machine,
}

impl Server {
    /// Each of these people gets a key, `NAME.key`, which no account accepts yet. The server reads
    /// an account's keys from `authorized_keys` in its home.
    pub fn start(machine: Machine, people: &[&str]) -> Self {
        for name in people.iter().chain(&["host"]) {
            machine.ok("root", &format!("ssh-keygen -q -t ed25519 -N '' -C {name} -f {name}.key"));
        }
        machine.ok("root", "mkdir /run/sshd && echo \"test $(cat host.key.pub)\" > known_hosts");
        let port =
            TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap().port();
        let folder = machine.path("").display().to_string();
        let settings = format!(
            "ListenAddress 127.0.0.1:{port}\nHostKey {folder}host.key\nPidFile none\nUsePAM no\n\
             AuthenticationMethods publickey\nAuthorizedKeysFile authorized_keys\nStrictModes no\n\
             PermitRootLogin no\nSetEnv LANG=C.UTF-8\nAcceptEnv BROADER_* EDITOR VISUAL\n\
             Subsystem sftp internal-sftp\n"
        );
        std::fs::write(machine.path("sshd_config"), settings).unwrap();
        let mut daemon = machine.command("root", "/usr/sbin/sshd");
        let mut daemon =
            daemon.args(["-D", "-e", "-f", "sshd_config"]).stderr(Stdio::piped()).spawn().unwrap();
        let mut log = BufReader::new(daemon.stderr.take().unwrap()).lines().map_while(Result::ok);
        let (server, first) = (Self { daemon, port, machine }, log.next().unwrap_or_default());
        assert!(first.contains("listening"), "{first}");
        std::thread::spawn(move || log.for_each(drop));
        server
    }

    /// `ssh`, with this person's key, to this account. It reads nothing of the real user's.
    pub fn client(&self, person: &str, account: &str) -> Command {
        let mut client = Command::new("/usr/bin/ssh");
        client.env_clear().current_dir(self.machine.path("")).stdin(Stdio::null());
        client.args(["-F", "none", "-p", &self.port.to_string(), "-l", account]);
        client.args(["-i", &format!("{person}.key")]);
        for option in [
            "BatchMode=yes",
            "IdentitiesOnly=yes",
            "IdentityAgent=none",
            "HostKeyAlias=test",
            "UserKnownHostsFile=known_hosts",
            "GlobalKnownHostsFile=none",
        ] {
            client.args(["-o", option]);
        }
        client.arg("127.0.0.1");
        client
    }

    pub fn send(&self, person: &str, account: &str, line: &str) -> Ran {
        finished(self.client(person, account).args(["--", line]))
    }

    /// A login with a terminal. An empty line runs the account's forced command.
    pub fn log_in(&self, person: &str, account: &str, line: &str) -> Terminal {
        Terminal::run(self.client(person, account).args(["-t", "--", line]), 120, 40)
    }

    /// How many processes of the machine's own `broader` there are.
    pub fn programs_running(&self) -> usize {
        let (program, processes) = (self.machine.path("broader"), std::fs::read_dir("/proc"));
        let programs =
            processes.unwrap().flatten().flat_map(|it| it.path().join("exe").read_link());
        programs.filter(|running| *running == program).count()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.daemon.kill();
        let _ = self.daemon.wait();
    }
}
