//! The `ground` command: a thin layer over the library's public API.
//!
//! [`single`] grounds one program and [`batch`] many. Both take their settings from [`arguments`],
//! speak through a [`console`], and run under a [`watchdog`].

#[cfg(target_os = "linux")]
mod allocator;
mod arguments;
mod batch;
mod console;
#[cfg(target_os = "linux")]
mod exhaustion;
mod exit;
mod load;
mod report;
mod single;
mod stdout;
#[cfg_attr(not(target_os = "linux"), path = "system/other.rs")]
#[cfg_attr(target_os = "linux", path = "system/linux.rs")]
mod system;
mod watchdog;

use std::io::{self, Write};
use std::process::ExitCode;

use asp_ground::Format;
use clap::CommandFactory;

use arguments::Arguments;
use console::Console;
use exit::Exit;
use stdout::Stdout;

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: allocator::Allocator = allocator::Allocator;
#[cfg(not(target_os = "linux"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    Arguments::of_process().map_or_else(|error| refuse(&error), |arguments| run(&arguments)).conclude()
}

fn run(arguments: &Arguments) -> Exit {
    let console = Console::new(&arguments.messages);
    #[cfg(target_os = "linux")]
    exhaustion::prepare(&console, arguments.format_on_stdout());
    let result = Stdout::open(&console).and_then(|stdout| {
        if let Some(text) = manual(arguments)? {
            (&stdout).write_all(&text).map(|()| Exit::Success)
        } else if let Some(out_dir) = &arguments.batch.out_dir {
            Ok(batch::run(arguments, out_dir, &console, &stdout))
        } else {
            Ok(single::run(arguments, &console, &stdout))
        }
    });
    result.unwrap_or_else(|error| stdout::report_failure(&error, &console))
}

/// The completions or the man page, if one was asked for.
fn manual(arguments: &Arguments) -> io::Result<Option<Vec<u8>>> {
    let mut text = Vec::new();
    if let Some(shell) = arguments.about.completions {
        clap_complete::generate(shell, &mut Arguments::command(), "ground", &mut text);
    } else if arguments.about.man {
        clap_mangen::Man::new(Arguments::command()).render(&mut text)?;
    } else {
        return Ok(None);
    }
    Ok(Some(text))
}

/// Prints a usage error, or the help or the version, which clap also hands over as errors.
fn refuse(error: &clap::Error) -> Exit {
    let printed = error.print();
    if error.use_stderr() {
        // A solver may be waiting on the other side of a pipe.
        stdout::spoil(Format::Aspif, &mut io::stdout());
        return Exit::Failure;
    }
    printed.map_or(Exit::Failure, |()| Exit::Success)
}
