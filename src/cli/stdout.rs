//! Standard output, without the line buffer that the standard library puts before it.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use asp_ground::Format;

use crate::console::Console;
use crate::exit::Exit;

/// Any thread may write. Each `write_all` arrives in one piece.
pub struct Stdout<'a> {
    file: Mutex<File>,
    /// Set if the output shares the screen with the progress line.
    screen: Option<&'a Console>,
}

impl<'a> Stdout<'a> {
    pub fn open(console: &'a Console) -> io::Result<Stdout<'a>> {
        #[cfg(unix)]
        let file = File::from(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?);
        #[cfg(windows)]
        let file = File::from(std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned()?);
        // A larger pipe lets grounder and solver take turns less often. Other files refuse, harmlessly.
        #[cfg(target_os = "linux")]
        let _ = rustix::pipe::fcntl_setpipe_size(&file, 1 << 20);
        let screen = (console.is_watched && file.is_terminal()).then_some(console);
        Ok(Stdout { file: Mutex::new(file), screen })
    }

    pub fn lock(&self) -> MutexGuard<'_, File> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Write for &Stdout<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = || self.lock().write_all(bytes).map(|()| bytes.len());
        self.screen.map_or_else(write, |console| console.without_progress(write))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes what makes a solver fail too. It would take no output for an empty program.
pub fn spoil(format: Format, out: &mut (impl Write + IsTerminal)) {
    if !out.is_terminal() {
        _ = format.write_failure(out);
    }
}

/// A closed pipe is no news: its reader has what it wanted, or has said what is wrong.
pub fn is_closed(error: &io::Error) -> bool {
    error.kind() == ErrorKind::BrokenPipe
}

pub fn report_failure(error: &io::Error, console: &Console) -> Exit {
    if is_closed(error) {
        return Exit::ClosedPipe;
    }
    console.fail(format!("cannot write to standard output: {error}"));
    Exit::Failure
}
