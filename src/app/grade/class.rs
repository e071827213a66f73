//! A class, graded on several threads. What goes wrong with one submission costs only that one.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

use super::case::read_start;
use super::command::{self, Command};
use super::download::layout::{Hints, Submission};
use super::download::store::Store;
use super::download::workspace::Workspace;
use super::glob::Glob;
use super::run::{self, Grader};
use super::{Rejection, Sheet, building, includes, names, pairing, windows, words};
use crate::grammar::{MAX_GRAMMAR_SIZE, included_paths, is_evident_course_file};
use crate::lexer::{Builder, Lexer};
use crate::output::export::workers::on_threads;
use crate::text::tr;

/// How far into a student's folder a grammar is looked for.
const MAX_FOLDER_DEPTH: usize = 4;
const MAX_FILES: usize = 1000;
const SCRIPT_EXTENSIONS: [&str; 8] = ["sh", "bash", "py", "pl", "rb", "bat", "cmd", "ps1"];

/// For each word of the commands that names a file in the current folder, the students who have such a file too.
pub(crate) type Owners<'a> = BTreeMap<&'a Path, Vec<&'a str>>;

pub(crate) struct Class<'a> {
    pub grader: Grader<'a>,
    pub store: &'a Store,
    pub hints: &'a Hints<'a>,
    pub pick: Option<&'a Glob>,
    pub builds: &'a [Command],
    /// For each of the builds.
    pub build_timeout: Duration,
    pub command: Option<&'a Command>,
    pub builder: &'a (dyn Fn(&Path) -> Builder + Sync),
    /// Whether a file is lexbuild's own output, and so no student's.
    pub is_output: &'a (dyn Fn(&Path) -> bool + Sync),
}

impl Class<'_> {
    /// The sheets, in the order of `submissions`. `on_done` is called after each.
    pub fn grade(
        &self,
        submissions: &[Submission],
        owners: &Owners,
        threads: usize,
        on_done: &(dyn Fn() + Sync),
    ) -> Vec<Sheet> {
        // Commands run in students' folders, so a file that none of them has is the teacher's, and needs a path.
        let teachers = owners.iter().filter(|(_, students)| students.is_empty()).map(|(word, _)| *word).collect();
        let sheets: Vec<_> = submissions.iter().map(|_| OnceLock::new()).collect();
        on_threads(threads.min(submissions.len()), |tickets| {
            while let Some(index) = tickets.next_of(submissions.len()) {
                let submission = &submissions[index];
                let graded = panic::catch_unwind(AssertUnwindSafe(|| self.sheet(submission, &teachers)));
                let graded = graded
                    .unwrap_or_else(|_| Err(Rejection::new(tr!("lexbuild itself failed on this submission"), None)));
                sheets[index].get_or_init(|| {
                    graded.unwrap_or_else(|fault| Sheet::broken(&submission.student, fault, self.grader.case_count()))
                });
                on_done();
            }
        });
        sheets.into_iter().filter_map(OnceLock::into_inner).collect()
    }

    fn sheet(&self, submission: &Submission, teachers: &BTreeSet<&Path>) -> Result<Sheet, Rejection> {
        let student = &submission.student;
        let mut workspace = self.workspace(submission)?;
        let graded = self.unpack(&mut workspace).and_then(|()| self.build_and_run(student, &workspace, teachers));
        let mut sheet = graded.unwrap_or_else(|fault| Sheet::broken(student, fault, self.grader.case_count()));
        let breakages = sheet.broken.iter_mut().map(|breakage| &mut breakage.fault);
        for fault in breakages.chain(sheet.faults.iter_mut().flatten()) {
            workspace.relabel(submission, &mut fault.reason);
            workspace.relabel(submission, &mut fault.feedback);
        }
        Ok(sheet)
    }

    /// Nothing is built or unpacked among the files that were handed in.
    fn workspace(&self, submission: &Submission) -> Result<Workspace, Rejection> {
        match Workspace::in_place(self.store, submission) {
            Some(workspace) if self.builds.is_empty() && !self.needs_unpacking(&workspace) => Ok(workspace),
            _ => Workspace::copy(self.store, submission),
        }
    }

    /// A zip beside the grammar is left closed, since it may well hold an older one.
    fn needs_unpacking(&self, workspace: &Workspace) -> bool {
        let zips = workspace.zips();
        let is_run = self.command.is_some() || !self.builds.is_empty();
        !zips.is_empty() && (is_run || !self.find_grammar(workspace).is_ok_and(|grammar| !zips.contains(&grammar)))
    }

    fn unpack(&self, workspace: &mut Workspace) -> Result<(), Rejection> {
        if self.needs_unpacking(workspace) { workspace.unpack(self.hints, self.pick) } else { Ok(()) }
    }

    fn build_and_run(
        &self,
        student: &str,
        workspace: &Workspace,
        teachers: &BTreeSet<&Path>,
    ) -> Result<Sheet, Rejection> {
        // It is found before the build, whose products could be taken for it.
        let grammar = self.find_grammar(workspace);
        let is_picked = self.pick_in(workspace).is_some();
        let names_file = |command: &Command| command.has(command::GRAMMAR) || command.has(command::SUBMISSION);
        let folder = match &grammar {
            // Commands that are not told the picked file run beside it, as `make` must.
            Ok(file) if is_picked && workspace.path.is_dir() && !self.commands().any(names_file) => file.parent(),
            _ => workspace.folder.as_deref(),
        };
        let fill = |command: &Command| {
            let is_built = |word: &Path| folder.is_some_and(|folder| folder.join(word).exists());
            let own = teachers.iter().filter(|word| !is_built(word));
            let mut command = own.fold(command.clone(), |command, word| command.with(word, word));
            if command.has(command::GRAMMAR) {
                command = command.with(command::GRAMMAR, grammar.as_ref().map_err(Rejection::clone)?);
            }
            if command.has(command::SUBMISSION) {
                let path = if is_picked { grammar.as_ref().map_err(Rejection::clone)? } else { &workspace.path };
                command = command.with(command::SUBMISSION, path);
            }
            command.folder = folder.map(Path::to_owned);
            Ok(command)
        };
        for step in self.builds {
            building::run(&fill(step)?, &step.line(), self.build_timeout)?;
        }
        let Some(command) = self.command else {
            let grammar = grammar.or_else(|_| self.find_grammar(workspace))?;
            let lexer = self.build(&grammar, workspace)?;
            return Ok(match self.grader.key {
                Some(key) => words::sheet(student, &grammar, &lexer, key),
                None => self.grader.grammar(student, lexer),
            });
        };
        let command = fill(command)?;
        let lexer = self.grader.reference.and_then(|_| self.build(&grammar.ok()?, workspace).ok());
        self.grader.command(student, &command, lexer.as_ref()).map_err(|unstarted| unstarted.fault())
    }

    fn commands(&self) -> impl Iterator<Item = &Command> {
        self.builds.iter().chain(self.command)
    }

    pub fn owners<'a>(&'a self, submissions: &'a [Submission]) -> Owners<'a> {
        let mut words = Owners::new();
        for (index, word) in self.commands().flat_map(|command| command.words().enumerate()) {
            let is_file_name = cfg!(windows) && windows::has_program_extension(word);
            let is_searched_for = index == 0 && word.components().count() == 1 && !is_file_name;
            let is_script = index <= 1 && SCRIPT_EXTENSIONS.iter().any(|own| word.extension() == Some(own.as_ref()));
            // In `cc -o lexer lex.yy.c`, both files are still to be made, even if the teacher has such files too.
            if !is_searched_for && word.is_relative() && word.exists() && (is_script || self.builds.is_empty()) {
                words.insert(word, Vec::new());
            }
        }
        for submission in submissions {
            if !words.is_empty()
                && let Ok(mut workspace) = self.workspace(submission)
                && self.unpack(&mut workspace).is_ok()
            {
                let (folder, files) = (workspace.folder.as_ref(), files_in(&workspace.path, self.is_output));
                let is_in_folder = |word: &Path| folder.is_some_and(|folder| folder.join(word).exists());
                let is_deeper = |word: &Path| {
                    let word = word.strip_prefix(".").unwrap_or(word);
                    self.pick.is_some() && files.iter().any(|file| file.ends_with(word))
                };
                for (_, students) in words.iter_mut().filter(|(word, _)| is_in_folder(word) || is_deeper(word)) {
                    students.push(&submission.student);
                }
            }
        }
        words
    }

    fn build(&self, path: &Path, workspace: &Workspace) -> Result<Lexer, Rejection> {
        let bytes = read_start(path, MAX_GRAMMAR_SIZE + 1).map_err(|error| run::unreadable(path, &error))?;
        let read = |included: &Path| includes::read_inside(workspace.folder.as_deref(), included);
        (self.builder)(path).build_with_includes(bytes, read).map_err(|error| run::bad_grammar(path, &error))
    }

    /// The pattern of `--pick`, unless it chose a zip and says nothing of the files in that.
    fn pick_in(&self, workspace: &Workspace) -> Option<&Glob> {
        let is_spent = |pick: &Glob| {
            workspace.is_picked_zip
                && !files_in(&workspace.path, self.is_output).iter().any(|file| pick.matches(workspace.name_of(file)))
        };
        self.pick.filter(|pick| !is_spent(pick))
    }

    /// Among the files that `--pick` leaves: the one with the teacher's name for it, or else the only one, or else the
    /// only one with rules that no other includes, or else the only plain text.
    fn find_grammar(&self, workspace: &Workspace) -> Result<PathBuf, Rejection> {
        let path = &workspace.path;
        let mut files = files_in(path, self.is_output);
        let pick = self.pick_in(workspace);
        if let Some(pick) = pick {
            files.retain(|file| pick.matches(workspace.name_of(file)));
            if files.is_empty() {
                let reason = tr!("no file of {path} matches {pick}", pick, path = path.display());
                return Err(Rejection::new(&reason, Some(tr!("give the file a name that does"))));
            }
        }
        let name = self.hints.grammar.and_then(Path::file_name);
        let look = |name: &OsStr| names::composed(&names::spelt(name)).to_lowercase();
        let named = files.iter().find(|file| file.file_name().map(look) == name.map(look));
        if let Some(file) = named.or(files.first().filter(|_| files.len() == 1)) {
            return Ok(file.clone());
        }
        let cure = name.map_or(tr!("hand in one grammar file").into(), |name| {
            tr!("call the grammar {name}", name = name.display())
        });
        let texts: Vec<_> = files.iter().filter_map(|file| Some((file, plain_text(file)?))).collect();
        let included: BTreeSet<_> =
            texts.iter().flat_map(|(_, text)| included_paths(text)).map(Path::file_name).collect();
        let is_whole = |file: &Path| texts.len() == 1 || !included.contains(&file.file_name());
        let with_rules: Vec<_> =
            texts.iter().filter(|(file, text)| is_whole(file) && has_rules(file, text)).map(|(file, _)| file).collect();
        match &with_rules[..] {
            [only] => Ok(only.into()),
            // A text beside a zip is more likely a note.
            [] if texts.len() == 1 && workspace.zips().is_empty() => Ok(texts[0].0.clone()),
            _ if let (Some(pick), [first, second, ..]) = (pick, &files[..]) => Err(Rejection::new(
                &tr!(
                    "both {first} and {second} match {pick}",
                    pick,
                    first = first.display(),
                    second = second.display()
                ),
                Some(tr!("hand in only one of them")),
            )),
            [] => Err(Rejection::new(&tr!("{path} holds no grammar", path = path.display()), Some(&cure))),
            [first, second, ..] => Err(Rejection::new(
                &tr!(
                    "both {first} and {second} look like the grammar",
                    first = first.display(),
                    second = second.display()
                ),
                Some(&cure),
            )),
        }
    }
}

/// The ordinary files in a student's folder, the shallowest first. A link could lead to the teacher's own.
///
/// A file stands for itself.
pub(crate) fn files_in(folder: &Path, is_output: &dyn Fn(&Path) -> bool) -> Vec<PathBuf> {
    if !folder.is_dir() {
        return vec![folder.into()];
    }
    let (mut files, mut level) = (Vec::new(), vec![folder.to_owned()]);
    for _ in 0..MAX_FOLDER_DEPTH {
        let entries = level.iter().flat_map(|folder| pairing::list(folder).unwrap_or_default()).take(MAX_FILES);
        let others: Vec<_>;
        (level, others) =
            entries.map(|(_, path)| path).filter(|path| !path.is_symlink()).partition(|path| path.is_dir());
        files.extend(others.into_iter().filter(|path| path.is_file() && !is_output(path)));
    }
    files
}

/// The start of a file, unless it is binary or a written report.
fn plain_text(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_lowercase().replace(['-', '_'], "");
    let is_report = ["readme", "leiame"].iter().any(|start| name.starts_with(start))
        || path
            .extension()
            .is_some_and(|extension| ["md", "tex", "html", "pdf"].iter().any(|known| extension == *known));
    let text = crate::text::decode(&read_start(path, 1 << 16).ok()?, None).text;
    (!is_report && !text.contains('\0')).then_some(text)
}

fn has_rules(path: &Path, text: &str) -> bool {
    let is_rule = |line: &str| {
        let head = line.split_once("->").or(line.split_once('→')).map(|(head, _)| head.trim());
        let is_head = |head: &str| head.starts_with(|c: char| c == '<' || c.is_uppercase()) && !head.contains(' ');
        line.contains("::=") || line.trim() == "%%" || head.is_some_and(is_head)
    };
    crate::text::lines(text).any(|(_, line)| is_rule(line)) || is_evident_course_file(text, &path.to_string_lossy())
}
