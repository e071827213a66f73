//! Runs a student's own lexer, with no shell, and survives whatever it does by accident.
//!
//! The program leads a process group of its own, or a job on Windows, which is killed when the program ends, runs
//! out of time or prints too much. This is no sandbox: the program has all the rights of its caller.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use process_wrap::std::{ChildWrapper, CommandWrap};
use tempfile::{SpooledData, SpooledTempFile};

use super::case::read_start;
use super::scratch::Scratch;
use super::{Rejection, interrupt, windows, wording};
use crate::text::{first_chars, grouped, tr, visible};

pub(crate) const INPUT: &str = "{input}";
pub(crate) const OUTPUT: &str = "{output}";
pub(crate) const GRAMMAR: &str = "{grammar}";
pub(crate) const SUBMISSION: &str = "{submission}";

/// How long pipes may stay open after the whole group is killed.
const DRAINING_TIME: Duration = Duration::from_secs(2);
const MAX_PAUSE_LENGTH: Duration = Duration::from_millis(20);
const MAX_START_ATTEMPTS: usize = 50;
/// How much of standard error a student is shown.
const LINES_SHOWN: usize = 10;
const MAX_SHOWN_LINE_LENGTH: usize = 200;
/// This much of an output is never put in a temporary file.
const ALWAYS_IN_MEMORY: usize = 8 << 20;

/// A program and its arguments, some of which may be placeholders.
#[derive(Clone)]
pub(crate) struct Command {
    words: Vec<OsString>,
    /// Where it runs, if not in the current folder.
    pub folder: Option<PathBuf>,
}

/// A program that has ended by itself.
pub(super) struct Finished {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

/// A program that is gone, for whatever reason.
pub(super) struct Ended {
    /// None if it had to be killed.
    pub status: Option<ExitStatus>,
    pub stdout: io::Result<Vec<u8>>,
    pub stderr: Vec<u8>,
    pub is_flooded: bool,
    had_children: bool,
}

/// How long a program may run, and how much it may write.
struct Limits<'a> {
    timeout: Duration,
    most_bytes: usize,
    /// The file that it writes, if any.
    output: Option<&'a Path>,
}

impl Limits<'_> {
    fn is_output_flooded(&self) -> bool {
        self.output.and_then(|path| path.metadata().ok()).is_some_and(|file| file.len() > self.most_bytes as u64)
    }
}

pub(super) enum Mishap {
    CannotStart(Unstarted),
    Misbehaved(Rejection),
}

/// Why a program did not start. It is worded later, since a report and its user may speak different languages.
pub(crate) enum Unstarted {
    NoScratch(io::Error),
    Refused(OsString, io::Error),
}

impl Unstarted {
    pub fn fault(&self) -> Rejection {
        match self {
            Self::NoScratch(error) => Scratch::fault(error),
            Self::Refused(program, error) => Rejection::new(
                &tr!("cannot start {program}: {cause}", program = program.display(), cause = wording::cause(error)),
                Some(tr!("check that the program is there, and may be executed")),
            ),
        }
    }
}

impl Command {
    /// Splits `line` into words as a shell would, and expands nothing. On Windows, `\` parts folders and escapes nothing.
    pub fn parse(line: &str) -> Result<Self, String> {
        let words = if cfg!(windows) { windows::split(line) } else { shlex::split(line) };
        match words {
            None => Err(tr!("a quote is not closed").into()),
            Some(words) if words.is_empty() => {
                Err(tr!("name a program, as in \"python3 lexer.py {input}\"", input = INPUT))
            }
            Some(words) => Ok(Self { words: words.into_iter().map(OsString::from).collect(), folder: None }),
        }
    }

    pub fn words(&self) -> impl Iterator<Item = &Path> {
        self.words.iter().map(Path::new)
    }

    /// The command as it could be typed.
    pub(super) fn line(&self) -> String {
        let words = self.words.iter().map(|word| word.to_string_lossy());
        let quoted = words.map(|word| if word.contains(' ') { format!("'{word}'") } else { word.into_owned() });
        quoted.collect::<Vec<_>>().join(" ")
    }

    pub fn has(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }

    /// Puts `path` in place of each `word`. It is made absolute, so that it never reads as an option.
    pub fn with(mut self, word: impl AsRef<Path>, path: &Path) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
        for own in self.words.iter_mut().filter(|own| *own == word.as_ref()) {
            *own = path.clone().into();
        }
        self
    }

    /// Runs the program on `input`, which is its standard input if no argument names it.
    ///
    /// If an argument names an output, that file stands for what the program prints.
    pub(super) fn run(&self, input: &Path, timeout: Duration, most_bytes: usize) -> Result<Finished, Mishap> {
        // A new folder each time, so that no case finds the output of another.
        let scratch = self.has(OUTPUT).then(Scratch::new).transpose();
        let scratch = scratch.map_err(|error| Mishap::CannotStart(Unstarted::NoScratch(error)))?;
        let output = scratch.as_ref().map(|scratch| scratch.path().join("output.txt"));
        let command = output.iter().fold(self.clone().with(INPUT, input), |command, path| command.with(OUTPUT, path));
        let limits = Limits { timeout, most_bytes, output: output.as_deref() };
        let stdin = Some(input).filter(|_| !self.has(INPUT));
        let ended = interrupt::deferred(|| command.execute(stdin, &limits, Printed::tail))
            .map_err(|error| Mishap::CannotStart(Unstarted::Refused(self.words[0].clone(), error)))?;

        let Ended { status, stdout, stderr, is_flooded, had_children } = ended;
        let written = output.as_ref().map_or(stdout, |path| read_start(path, most_bytes));
        let reason = match (status, written) {
            _ if is_flooded => {
                tr!("the program floods its output: it passes the limit of {limit} bytes", limit = grouped(most_bytes))
            }
            (None, _) => tr!(
                "the program timed out: it did not end within {seconds} s",
                seconds = wording::decimal(timeout.as_secs_f64())
            ),
            _ if had_children => tr!("the program left a child process running").into(),
            (Some(status), Ok(stdout)) => return Ok(Finished { status, stdout, stderr }),
            (Some(status), Err(_)) if output.is_some() => tr!(
                "the program wrote no file at {output} ({status})",
                output = OUTPUT,
                status = wording::ending(status)
            ),
            (_, Err(error)) => {
                let (folder, cause) = (std::env::temp_dir(), wording::cause(&error));
                tr!("cannot keep the program's output in {folder}: {cause}", folder = folder.display(), cause)
            }
        };
        Err(Mishap::Misbehaved(with_stderr(Rejection::new(&reason, None), &stderr)))
    }

    /// Runs the program with no input, and keeps all that it prints.
    pub(super) fn run_as_build(&self, timeout: Duration, most_bytes: usize) -> io::Result<Ended> {
        interrupt::deferred(|| self.execute(None, &Limits { timeout, most_bytes, output: None }, Printed::whole))
    }

    fn execute(&self, stdin: Option<&Path>, limits: &Limits, read_stderr: PipeReader) -> io::Result<Ended> {
        let mut child = self.spawn(stdin)?;
        let mut pipes = Pipes::open(&mut *child, limits.most_bytes, read_stderr);
        let status = wait(&mut *child, &mut pipes, limits);
        // Once the program itself is gone, a group that can still be killed holds a child of it.
        let had_children = cfg!(unix) && child.start_kill().is_ok();
        if cfg!(windows) {
            // This waits for the whole job, since Windows removes no folder that a program is still in.
            let _ = child.kill();
        }
        if status.is_none() {
            let _ = child.inner_mut().start_kill().and_then(|()| child.inner_mut().wait());
        }
        let has_drained = (0..2).all(|_| pipes.are_closed() || pipes.receive(DRAINING_TIME));

        let is_flooded = pipes.is_flooded() || limits.is_output_flooded();
        let [stdout, stderr] = pipes.contents.map(|printed| printed.map_or(Ok(Vec::new()), |printed| printed.kept));
        let stderr = stderr.unwrap_or_default();
        Ok(Ended { status, stdout, stderr, is_flooded, had_children: had_children || !has_drained })
    }

    fn spawn(&self, stdin: Option<&Path>) -> io::Result<Box<dyn ChildWrapper>> {
        let stdin = stdin.map(File::open).transpose()?.map_or(Stdio::null(), Stdio::from);
        let program = Path::new(&self.words[0]);
        let mut command = std::process::Command::new(if cfg!(windows) {
            let folder = self.folder.as_deref().unwrap_or(Path::new("."));
            windows::locate(program, folder, &std::env::var_os("PATH").unwrap_or_default())
        } else {
            program.into()
        });
        command.args(&self.words[1..]).stdin(stdin).stdout(Stdio::piped()).stderr(Stdio::piped());
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        let mut command = CommandWrap::from(command);
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessGroup::leader());
        // With `KillOnDrop`, Windows ends the job however lexbuild ends. The job comes last, so that `inner_mut` is the
        // program alone.
        #[cfg(windows)]
        command.wrap(process_wrap::std::KillOnDrop).wrap(process_wrap::std::JobObject);
        // A program that was just copied is still open in any child that another thread was starting then.
        for _ in 1..MAX_START_ATTEMPTS {
            match command.spawn() {
                Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => std::thread::sleep(MAX_PAUSE_LENGTH),
                started => return started,
            }
        }
        command.spawn()
    }
}

/// The program's exit status, unless it floods its output, runs out of time or is interrupted first.
fn wait(child: &mut dyn ChildWrapper, pipes: &mut Pipes, limits: &Limits) -> Option<ExitStatus> {
    let (start, mut pause) = (Instant::now(), Duration::from_micros(200));
    loop {
        let is_flooded = pipes.is_flooded() || limits.is_output_flooded();
        match child.inner_mut().try_wait() {
            Ok(None) if start.elapsed() < limits.timeout && !is_flooded && !interrupt::has_come() => {}
            ended => return ended.ok().flatten(),
        }
        // A pipe that closes is the usual sign that the end is near.
        pause = if pipes.receive(pause) { Duration::from_micros(200) } else { MAX_PAUSE_LENGTH.min(2 * pause) };
    }
}

/// Reads a pipe, up to so many bytes.
type PipeReader = fn(Box<dyn Read + Send>, usize) -> Printed;

/// Standard output and standard error, each read to its end or its limit on a thread of its own.
struct Pipes {
    contents: [Option<Printed>; 2],
    receiver: Receiver<(usize, Printed)>,
    /// Kept so that waiting still waits once both threads have ended.
    _sender: Sender<(usize, Printed)>,
}

impl Pipes {
    fn open(child: &mut dyn ChildWrapper, most_bytes: usize, read_stderr: PipeReader) -> Self {
        let (sender, receiver) = mpsc::channel();
        let stdout = child.stdout().take().map(|pipe| Box::new(pipe) as Box<dyn Read + Send>);
        let stderr = child.stderr().take().map(|pipe| Box::new(pipe) as Box<dyn Read + Send>);
        for (index, pipe) in [stdout, stderr].into_iter().flatten().enumerate() {
            let sender = sender.clone();
            let read = [Printed::whole, read_stderr][index];
            std::thread::spawn(move || sender.send((index, read(pipe, most_bytes))));
        }
        Self { contents: [None, None], receiver, _sender: sender }
    }

    /// Waits for a pipe to close, and returns whether one did.
    fn receive(&mut self, timeout: Duration) -> bool {
        self.receiver.recv_timeout(timeout).map(|(index, printed)| self.contents[index] = Some(printed)).is_ok()
    }

    fn are_closed(&self) -> bool {
        self.contents.iter().all(Option::is_some)
    }

    fn is_flooded(&self) -> bool {
        self.contents.iter().flatten().any(|printed| printed.is_flood)
    }
}

/// What came through one pipe.
struct Printed {
    kept: io::Result<Vec<u8>>,
    is_flood: bool,
}

impl Printed {
    /// All of it, unless it is a flood. An output that may turn out to be one waits in a temporary file.
    fn whole(pipe: Box<dyn Read + Send>, most_bytes: usize) -> Self {
        let mut pipe = pipe.take(most_bytes as u64 + 1);
        let mut spool = SpooledTempFile::new(ALWAYS_IN_MEMORY.max(most_bytes / 3));
        let copied = io::copy(&mut pipe, &mut spool);
        let is_flood = pipe.limit() == 0;
        let kept = copied.and_then(|_| match spool.into_inner() {
            _ if is_flood => Ok(Vec::new()),
            SpooledData::InMemory(bytes) => Ok(bytes.into_inner()),
            SpooledData::OnDisk(mut file) => {
                let mut bytes = Vec::new();
                file.rewind()?;
                file.read_to_end(&mut bytes)?;
                Ok(bytes)
            }
        });
        Self { kept, is_flood }
    }

    /// As much of its end as a student is shown.
    fn tail(pipe: Box<dyn Read + Send>, most_bytes: usize) -> Self {
        let (mut pipe, mut tail) = (pipe.take(most_bytes as u64 + 1), Vec::new());
        // What was read before a pipe broke is still the program's.
        while pipe.by_ref().take(1 << 16).read_to_end(&mut tail).is_ok_and(|length| length > 0) {
            tail.drain(..tail.len().saturating_sub(LINES_SHOWN * MAX_SHOWN_LINE_LENGTH));
        }
        Self { kept: Ok(tail), is_flood: pipe.limit() == 0 }
    }
}

/// Adds the last lines of a program's standard error, where the cause of a crash usually is.
pub(super) fn with_stderr(mut fault: Rejection, stderr: &[u8]) -> Rejection {
    let tail = String::from_utf8_lossy(&stderr[stderr.len().saturating_sub(LINES_SHOWN * MAX_SHOWN_LINE_LENGTH)..]);
    let lines: Vec<_> = tail.lines().filter(|line| !line.trim().is_empty()).collect();
    for line in &lines[lines.len().saturating_sub(LINES_SHOWN)..] {
        fault.feedback += &["  stderr: ", &shown_line(line), "\n"].concat();
    }
    fault
}

/// A line that a program printed, made short and safe to show.
pub(super) fn shown_line(line: &str) -> String {
    visible(&first_chars(line, MAX_SHOWN_LINE_LENGTH).replace('\t', " "))
}

#[cfg(test)]
mod tests {
    use super::Command;

    #[test]
    fn a_backslash_escapes_except_on_windows() {
        let words = Command::parse(r"bin\lexer a\ b 'c d'").unwrap().words;
        let expected: &[&str] =
            if cfg!(windows) { &[r"bin\lexer", r"a\", "b", "c d"] } else { &["binlexer", "a b", "c d"] };
        assert_eq!(words, expected);
    }
}
