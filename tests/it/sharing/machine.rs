//! A server of a test's own: Unix accounts and disks that exist only in a private mount namespace,
//! so that the real machine is left as it was. It needs root.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use crate::support::{BINARY, Ran};

/// Each has a group of its own. All but `ann` are in `editors` too.
const ACCOUNTS: [&str; 4] = ["sam", "kim", "ann", "vocab"];

pub struct Machine {
    /// Keeps the namespace alive, and ends when its input closes.
    keeper: Child,
    folder: TempDir,
}

impl Machine {
    pub fn start() -> Self {
        let folder = TempDir::new().unwrap();
        std::fs::set_permissions(&folder, PermissionsExt::from_mode(0o755)).unwrap();
        // The build folder may be closed to other users.
        let binary = folder.path().join("broader");
        if std::fs::hard_link(BINARY, &binary).is_err() {
            assert!(Command::new("cp").arg(BINARY).arg(&binary).status().unwrap().success());
        }
        let mut passwd =
            "root:*:0:0::/root:/bin/sh\nsshd:*:60100:60100::/run/sshd:/bin/false\n".to_owned();
        let mut group = "root:*:0:\neditors:*:60000:sam,kim,vocab\n".to_owned();
        for (id, name) in (60_001..).zip(ACCOUNTS) {
            let home = folder.path().join(name);
            std::fs::create_dir(&home).unwrap();
            std::os::unix::fs::chown(&home, Some(id), Some(id)).unwrap();
            passwd += &format!("{name}:*:{id}:{id}::{}:/bin/sh\n", home.display());
            group += &format!("{name}:*:{id}:\n");
        }
        std::fs::write(folder.path().join("passwd"), passwd).unwrap();
        std::fs::write(folder.path().join("group"), group).unwrap();
        let script = "mount --bind passwd /etc/passwd && mount --bind group /etc/group \
                      && mount -t tmpfs -o mode=755 none /run && echo ready && exec cat";
        let mut keeper = Command::new("unshare")
            .args(["--mount", "--propagation", "private", "sh", "-c", script])
            .current_dir(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let ready = BufReader::new(keeper.stdout.take().unwrap()).lines().next();
        let machine = Self { keeper, folder };
        assert!(ready.is_some(), "system tests need root, and the right to mount");
        machine
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The same place as seen from outside, where the machine's own disks aren't mounted.
    pub fn seen_from_outside(&self, name: &str) -> PathBuf {
        format!("/proc/{}/cwd/{name}", self.keeper.id()).into()
    }

    /// A program run by this account in the machine's folder, with `team/aat.db` as its vocabulary.
    pub fn command(&self, account: &str, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new("nsenter");
        command.args(["--mount", "--wd", "--target", &self.keeper.id().to_string()]);
        command.args(["setpriv", "--init-groups", "--reuid", account, "--regid", account]);
        command.arg(program).stdin(Stdio::null()).env_clear().env("LANG", "C.UTF-8");
        command.env("PATH", format!("{}:/usr/sbin:/usr/bin:/sbin:/bin", self.path("").display()));
        command.env("HOME", self.path(account)).env("BROADER_DB", self.path("team/aat.db"));
        command
    }

    /// Runs a line of shell as this account.
    pub fn run(&self, account: &str, line: &str) -> Ran {
        super::finished(self.command(account, "sh").args(["-c", line]))
    }

    #[track_caller]
    pub fn ok(&self, account: &str, line: &str) -> String {
        let ran = self.run(account, line);
        assert_eq!(ran.code, 0, "{account}: {line}: {ran:#?}");
        ran.out
    }

    /// The line must fail with exit code 1, and say all these things.
    #[track_caller]
    pub fn explains(&self, account: &str, line: &str, phrases: &[&str]) {
        let ran = self.run(account, line);
        let said = ran.err.split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(ran.code, 1, "{account}: {line}: {ran:#?}");
        assert!(phrases.iter().all(|phrase| said.contains(phrase)), "{phrases:?}: {said}");
    }

    /// With `team/aat.db`, which `sam` has made and not yet shared. `kim` is listed as an editor.
    pub fn with_vocabulary() -> Self {
        let machine = Self::start();
        machine.ok("root", "install -d -o sam -g sam team");
        machine.ok("sam", "broader init && broader user add kim --role editor");
        machine.ok("sam", "broader add vessels --parent root");
        machine
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        // Waiting closes its input.
        let _ = self.keeper.wait();
    }
}
