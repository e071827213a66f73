//! Tells which notation a grammar is written in. Every such decision is made here, from what the readers see.
//!
//! The notations with a sign of their own come first. What is left has no quotes and no marks, and is either
//! the classroom notation or regular definitions. There `S -> (a|b)` can be read both ways: the likelier is
//! taken, and a note gives the other.

use std::path::Path;

use super::definitions::{self, Evidence, Operators, gals};
use super::table::{self, Likeness};
use super::{bnf, classroom, foreign, jflap, jflex};
use crate::grammar::spec::Notation;
use crate::text::diagnostic::{Diagnostic, Problem};
use crate::text::{lines, tr};

/// How many lines are searched for the signs of GALS.
const MAX_LINES: usize = 5000;
/// `name: calc` is a definition too, so a file with such an extension must have a class such as `[a-z]`.
const PROGRAMS_AND_DATA: [&str; 16] =
    ["c", "h", "cpp", "java", "py", "rs", "go", "js", "sh", "pas", "css", "json", "toml", "yaml", "yml", "ini"];

/// The notation that `text` and its file's name suggest. If lexbuild does not read it, an error says so.
pub(crate) fn detect(text: &str, file_name: &str, diagnostics: &mut Vec<Diagnostic>) -> Option<Notation> {
    let extension = Path::new(file_name).extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if jflap::is_jflap(text, &extension) {
        return Some(Notation::Jflap);
    }
    let tool = lex_tool(text, &extension);
    if tool.is_some() && lines(text).any(|(_, line)| is_divider(line)) {
        return tool;
    }
    let likeness = if tool.is_none() { table::likeness(text) } else { Likeness::None };
    if likeness == Likeness::Evident {
        return Some(Notation::Table);
    }
    if is_gals(text, &extension) {
        return Some(Notation::Gals);
    }
    let is_quoted = classroom::is_quoted(text);
    if let Some(error) = foreign::refusal(text, &extension, is_quoted) {
        diagnostics.push(error);
        return None;
    }
    if likeness == Likeness::Rows && matches!(&*extension, "csv" | "tsv") {
        return Some(Notation::Table);
    }
    if is_quoted {
        return tool.or(Some(bnf_or_definitions(text)));
    }
    let evidence = definitions::evidence(text);
    // Courses that write their own generator call its input `.lex` too.
    if tool.is_some() && (extension != "lex" || !evidence.has_signs || !are_definitions(&evidence)) {
        return tool;
    }
    let may_define = evidence.operators == Operators::Certain || !PROGRAMS_AND_DATA.contains(&&*extension);
    let notation = if may_define && are_definitions(&evidence) { Notation::Definitions } else { Notation::Classroom };
    diagnostics.extend(other_reading(&evidence, notation));
    Some(notation)
}

/// Whether `text` has definitions or an automaton beyond doubt. `Name: Ana` and `x = a*b` only read as definitions.
#[cfg(feature = "cli")]
pub(crate) fn is_evident_course_file(text: &str, file_name: &str) -> bool {
    match detect(text, file_name, &mut Vec::new()) {
        Some(Notation::Definitions) => definitions::evidence(text).operators >= Operators::Likely,
        Some(Notation::Table) => table::likeness(text) == Likeness::Evident,
        notation => matches!(notation, Some(Notation::Gals | Notation::Jflap)),
    }
}

/// Whether `text` has GALS's sections, or a line that only GALS has. To BNF, `#Tokens` is a comment.
fn is_gals(text: &str, extension: &str) -> bool {
    let lexical_half: Vec<_> =
        lines(text).map(|(_, line)| line.trim()).take_while(|&line| line != "#Grammar").take(MAX_LINES).collect();
    let has = |section: &str| lexical_half.contains(&section);
    let has_sections = has("#Tokens") && (has("#Options") || has("#RegularDefinitions"));
    let has_rule = || {
        lexical_half.iter().any(|line| line.split_once("::=").is_some_and(|(head, _)| head.trim_end().ends_with('>')))
    };
    (extension == "gals" || has_sections || gals::are_tokens(&lexical_half)) && !has_rule()
}

/// A file with quoted terminals is BNF, unless it has what BNF refuses: names without `< >`, or EBNF's brackets.
fn bnf_or_definitions(text: &str) -> Notation {
    if classroom::has_marks(text) {
        return Notation::Bnf;
    }
    let evidence = definitions::evidence(text);
    let is_refused_as_bnf = || {
        let mut found = Vec::new();
        bnf::read(text, &mut found);
        found.iter().any(Diagnostic::is_error)
    };
    if (evidence.bnf_rules == 0 || evidence.has_ebnf) && evidence.is_mostly_defined() && is_refused_as_bnf() {
        Notation::Definitions
    } else {
        Notation::Bnf
    }
}

fn are_definitions(evidence: &Evidence) -> bool {
    let has_nothing_else = evidence.classroom_rules == 0 && evidence.words == 0;
    let is_likelier = if evidence.operators >= Operators::Likely {
        true
    } else if evidence.definitions > evidence.unspaced {
        // The classroom notation refuses these lines. A few among its rules are slips.
        evidence.definitions > evidence.classroom_rules
    } else {
        // `IF:if` could be a reserved word, but not on every line.
        has_nothing_else && (evidence.definitions > 1 || evidence.operators == Operators::Possible)
    };
    is_likelier && evidence.is_mostly_defined()
}

/// The note for a file that both the classroom notation and regular definitions read, each in its own way.
fn other_reading(evidence: &Evidence, taken: Notation) -> Option<Diagnostic> {
    let suits_classroom = evidence.definitions == evidence.unspaced && evidence.refused == 0;
    let is_in_doubt = match taken {
        Notation::Classroom => evidence.classroom_rules > 0 && evidence.operators > Operators::None,
        _ => evidence.classroom_rules > 0 || evidence.words > 0 || evidence.operators < Operators::Certain,
    };
    let meaning = |notation: Notation| match (notation, evidence.classroom_rules) {
        (Notation::Classroom, 0) => tr!("each line is a reserved word"),
        (Notation::Classroom, _) => tr!("brackets, `*` and `+` are terminals"),
        (_, 0) => tr!("a line may be a name and a regular expression"),
        _ => tr!("brackets, `*` and `+` are operators"),
    };
    let other = if taken == Notation::Classroom { Notation::Definitions } else { Notation::Classroom };
    let reading = |notation: Notation| {
        tr!(
            "{description} (`--notation {name}`), where {meaning}",
            description = notation.description(),
            name = notation.name(),
            meaning = meaning(notation)
        )
    };
    let note = Diagnostic::note(
        Problem::TwoReadings,
        evidence.span,
        tr!("this file is read as {taken}", taken = reading(taken)),
    );
    (suits_classroom && is_in_doubt).then(|| note.help(tr!("it can also be read as {other}", other = reading(other))))
}

/// The tool for which `text` is a spec, if it is one.
///
/// Extensions prove little, since `.flex` and `.lex` serve both tools. What follows the first `%%` does: flex
/// has its rules there, and JFlex its directives and macros.
fn lex_tool(text: &str, extension: &str) -> Option<Notation> {
    let is_named_as_spec = matches!(extension, "l" | "ll" | "lex" | "flex" | "jflex" | "jlex");
    let dividers: Vec<_> = lines(text).filter(|(_, line)| is_divider(line)).map(|(at, line)| at + line.len()).collect();
    if dividers.is_empty() && (!is_named_as_spec || text.contains("::=")) {
        return None;
    }
    let is_jflex = match dividers[..] {
        _ if extension.starts_with('j') && is_named_as_spec => true,
        [] => false,
        // Above its first `%%`, JFlex has only Java.
        [first, ..] if has_flex_directive(&text[..first]) => false,
        [first, ref others @ ..] => {
            let line = first_statement(&text[first..]);
            let has_no_action = line.starts_with('%') && !line.contains([';', '{']);
            let may_be_jflex = !others.is_empty() && !matches!(extension, "l" | "ll");
            jflex::starts_with_directive(line) || (may_be_jflex && (has_no_action || defines_macro(line)))
        }
    };
    Some(if is_jflex { Notation::Jflex } else { Notation::Flex })
}

/// Whether `line` is `%%`, but for blanks and a comment.
fn is_divider(line: &str) -> bool {
    let rest = line.trim_start().strip_prefix("%%").map(str::trim_start);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with("/*") || rest.starts_with("//"))
}

/// The first line that is neither a comment nor a block of code, which both tools allow.
fn first_statement(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let line = lines(text).next().map_or("", |(_, line)| line);
        text = match line.get(..2) {
            Some("/*") => text.split_once("*/").map_or("", |(_, after)| after),
            Some("%{") => after_block(text),
            Some("//") => &text[line.len()..],
            _ => return line,
        };
    }
}

/// What follows the block of code that starts `text`. A `%}` within a later line, as in a comment, does not end it.
fn after_block(text: &str) -> &str {
    let closes = |&(at, line): &(usize, &str)| {
        if at == 0 { line.trim_end().ends_with("%}") } else { line.trim_start().starts_with("%}") }
    };
    let from = lines(text).find(closes).map_or(0, |(at, _)| at);
    text[from..].split_once("%}").map_or("", |(_, after)| after)
}

/// Whether a line of `text` starts with `%`, outside the comments that start a line.
fn has_flex_directive(text: &str) -> bool {
    let mut is_in_comment = false;
    lines(text).any(|(_, line)| {
        let is_comment = is_in_comment || line.trim_start().starts_with("/*");
        is_in_comment = is_comment && !line.contains("*/");
        !is_comment && line.starts_with('%') && !is_divider(line)
    })
}

fn defines_macro(line: &str) -> bool {
    let after_name = line.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    after_name.len() < line.len() && after_name.trim_start().starts_with('=')
}
