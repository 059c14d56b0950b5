//! Ends the process like any other failure when the system has no more memory for it.
//!
//! Nothing can be allocated by then, so the last words are put together at the start.

use std::ffi::c_int;
use std::io::{self, ErrorKind, IsTerminal};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;
use std::{panic, thread};

use asp_ground::Format;

use crate::console::{Console, Message};
use crate::report::units;
use crate::system;

struct LastWords {
    message: String,
    failure_line: Vec<u8>,
}

static LAST_WORDS: OnceLock<LastWords> = OnceLock::new();

/// `format` is that of the ground program on standard output, if one goes there.
pub fn prepare(console: &Console, format: Option<Format>) {
    let limit = system::address_space();
    let help = match limit {
        Some(bytes) => format!("the system allows this process {}", units::bytes(bytes as usize)),
        None => "the system has no more".to_owned(),
    };
    let help = Some(help + "; a lower `--memory-limit` names the rule at work");
    let message = console.render(&Message { help, ..Message::error("out of memory".to_owned()) });
    let mut failure_line = Vec::new();
    if let Some(format) = format.filter(|_| !io::stdout().is_terminal()) {
        _ = format.write_failure(&mut failure_line);
    }
    LAST_WORDS.get_or_init(|| LastWords { message, failure_line });

    // Stacks and threads are not the allocator's. Failing to get one is a panic.
    let report_panic = panic::take_hook();
    panic::set_hook(Box::new(move |panic| match io::Error::last_os_error().kind() {
        ErrorKind::OutOfMemory => exit(),
        _ => report_panic(panic),
    }));
    if limit.is_some() {
        // SAFETY: `exit` reads finished statics, sleeps, writes and leaves the process.
        #[allow(unsafe_code)]
        unsafe {
            system::on_stack_overflow(exit_on_signal);
        }
    }
}

/// Under a limit the stacks are small, and using one up is a way to run out of memory.
extern "C" fn exit_on_signal(_: c_int) {
    exit()
}

#[cold]
pub fn exit() -> ! {
    static IS_EXITING: AtomicBool = AtomicBool::new(false);
    // Several threads may run out at once. One of them says so.
    while IS_EXITING.swap(true, Relaxed) {
        thread::sleep(Duration::from_secs(1));
    }
    match LAST_WORDS.get() {
        Some(words) => system::exit_with(words.message.as_bytes(), &words.failure_line, 1),
        None => {
            let mut line = [b'\n'; 80];
            _ = Format::Aspif.write_failure(&mut &mut line[..]);
            system::exit_with(b"error: out of memory\n", &line, 1)
        }
    }
}
