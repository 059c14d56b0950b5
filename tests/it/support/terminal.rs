//! Runs a command with its standard error on a pseudo-terminal.

use std::fs::File;
use std::io::Read;
use std::process::{Command, Stdio};

use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{Winsize, tcsetwinsize};

use super::Running;

pub struct Terminal {
    pub process: Running,
    controller: File,
    shown: Vec<u8>,
}

impl Terminal {
    /// Standard output is thrown away. The environment is `TERM` and `variables` alone.
    pub fn run(mut command: Command, variables: &[(&str, &str)]) -> Terminal {
        let controller = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::grantpt(&controller).and_then(|()| pty::unlockpt(&controller)).unwrap();
        tcsetwinsize(&controller, Winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let screen = rustix::fs::open(pty::ptsname(&controller, []).unwrap(), flags, Mode::empty()).unwrap();
        command.env_clear().env("TERM", "xterm").envs(variables.iter().copied());
        let process = Running::start(command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(screen));
        Terminal { process, controller: controller.into(), shown: Vec::new() }
    }

    /// All that was shown, once that has this text in it.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        while !self.shown().contains(text) {
            assert!(self.read(), "`{text}` never appeared in:\n{}", self.shown());
        }
        self.shown()
    }

    /// All that was shown, once the process has ended.
    pub fn finish(mut self) -> String {
        while self.read() {}
        self.shown()
    }

    /// Reading fails once the other side is closed.
    fn read(&mut self) -> bool {
        let mut buffer = [0; 4096];
        let count = self.controller.read(&mut buffer).unwrap_or(0);
        self.shown.extend(&buffer[..count]);
        count > 0
    }

    fn shown(&self) -> String {
        String::from_utf8_lossy(&self.shown).replace("\r\n", "\n")
    }
}
