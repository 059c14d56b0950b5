//! Grounds one program to standard output.

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use asp_ground::{Error, Grounding, Monitor, Program, Statistics};

use crate::arguments::{Arguments, Form};
use crate::console::{Console, Reported};
use crate::exit::Exit;
use crate::load;
use crate::report::{self, units};
use crate::stdout::{self, Stdout};
use crate::watchdog::{self, Stop, Watchdog};

/// Shorter runs show no progress.
const PATIENCE: Duration = Duration::from_secs(1);

struct Run<'a> {
    arguments: &'a Arguments,
    console: &'a Console,
    stdout: &'a Stdout<'a>,
    watchdog: Watchdog<'a>,
    /// When all input was there. Until then somebody may be typing where the progress would stand.
    started: OnceLock<Instant>,
}

pub fn run(arguments: &Arguments, console: &Console, stdout: &Stdout<'_>) -> Exit {
    let format = arguments.format_on_stdout();
    let watchdog = Watchdog::new(arguments.limits, console, format.map(|format| (format, stdout)));
    let run = Run { arguments, console, stdout, watchdog, started: OnceLock::new() };
    let result = run.watchdog.guard(|| run.work(), |monitor| run.show_progress(monitor));
    match result {
        Ok(None) => Exit::Success,
        Ok(Some(Ok(grounding))) => run.succeed(grounding),
        Ok(Some(Err(error))) => run.fail(&error),
        Err(Reported) => {
            format.inspect(|&format| stdout::spoil(format, &mut *stdout.lock()));
            Exit::Failure
        }
    }
}

impl Run<'_> {
    /// `None` if the program was only to be checked.
    fn work(&self) -> Result<Option<Result<Grounding, Error>>, Reported> {
        let (program, Arguments { output, messages, .. }) = (self.prepare()?, self.arguments);
        if output.check {
            return Ok(None);
        }
        // Whoever watches may press Ctrl-C, and then gets the profile so far.
        let options = self.arguments.options().profile(messages.profile || self.console.is_watched);
        let options = options.explain(messages.explain.is_some()).monitor(self.watchdog.start_grounding());
        Ok(Some(program.write(output.format(), &mut { self.stdout }, &options)))
    }

    /// Prints what can be said before grounding, which may take long.
    fn prepare(&self) -> Result<Program, Reported> {
        let only_stdin = [PathBuf::from(load::STDIN)];
        let files = if self.arguments.files.is_empty() { &only_stdin[..] } else { &self.arguments.files };
        let stdin = load::names_stdin(files).then(|| load::read_stdin(self.console)).transpose()?;
        self.started.get_or_init(Instant::now);

        let mut program = Program::new();
        load::load(&mut program, &self.arguments.program, files, stdin, self.console)?;
        self.console.diagnostics(&load::prepare(&mut program, self.console)?);
        Ok(program)
    }

    fn show_progress(&self, monitor: &Monitor) {
        let elapsed = self.started.get().map(Instant::elapsed).filter(|&elapsed| elapsed > PATIENCE);
        let Some(elapsed) = elapsed else { return };
        let Some(line) = self.console.progress("{wide_msg}") else { return };
        let progress = monitor.progress();
        let memory = units::bytes(watchdog::resident_bytes().unwrap_or(progress.memory_bytes));
        let (seconds, rules) = (elapsed.as_secs(), units::count(progress.ground_rules));
        let rule = progress.rule.map(|rule| format!(", at {rule}  {}", report::first_line(&rule)));
        line.set_message(format!("{seconds} s, {rules} rules, {memory}{}", rule.unwrap_or_default()));
    }

    fn succeed(&self, grounding: Grounding) -> Exit {
        self.console.diagnostics(grounding.diagnostics());
        self.report(grounding.statistics(), false);
        // The system frees the tables faster, and the solver waits for the end of its input.
        std::mem::forget(grounding);
        Exit::Success
    }

    fn fail(&self, error: &Error) -> Exit {
        let stop = Stop::behind(error, &self.arguments.limits, self.watchdog.stop());
        if stop.is_none() && error.io_error().is_some_and(stdout::is_closed) {
            return Exit::ClosedPipe;
        }
        self.console.messages(Stop::messages(stop, error));
        if let Some(statistics) = error.statistics() {
            self.report(statistics, matches!(stop, Some(Stop::Signal(_))));
        }
        stop.map_or(Exit::Failure, Stop::exit)
    }

    fn report(&self, statistics: &Statistics, was_interrupted: bool) {
        let (asked, console) = (&self.arguments.messages, self.console);
        if let Some(form) = asked.explain {
            report::explain(
                &statistics.rules,
                if console.form == Form::Json { Form::Json } else { form },
                console,
            );
        }
        if asked.profile || (was_interrupted && !statistics.rules.is_empty()) {
            report::profile(statistics, console);
        }
        if asked.stats || was_interrupted {
            report::totals(statistics, console);
        }
    }
}
