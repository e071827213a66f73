//! What a grammar defines: shown when there is no input to scan.

use serde_json::{Value, json};

use super::table;
use crate::grammar::spec::{Emit, Rule};
use crate::lexer::Lexer;
use crate::text::{Line, Locator, msgid, tr, translated, visible};

/// A token class or a skip rule, as first defined.
struct Listed<'l> {
    name: &'l str,
    code: Option<u32>,
    /// In English, as JSON has it.
    kind: &'static str,
    line: Line<'l>,
}

fn list(lexer: &Lexer) -> Vec<Listed<'_>> {
    let spec = lexer.spec();
    let mut rules: Vec<_> = spec.rules.iter().collect();
    rules.sort_by_key(|rule| rule.span);
    let mut seen = foldhash::HashSet::default();
    let mut locator = Locator::new();
    // Of an action that is run, only the classes are listed.
    let is_listed =
        |rule: &Rule, emit: &Emit| rule.action.evaluated.is_none() || matches!(emit, Emit::Token(_) | Emit::Symbol(_));
    let emits = rules.into_iter().flat_map(|rule| rule.action.emit.choices().iter().map(move |emit| (rule, emit)));
    let listed = emits.filter(|(rule, emit)| is_listed(rule, emit)).filter_map(|(rule, emit)| {
        let class = emit.token().map(|token| &spec[token]);
        let name = class.map_or(&rule.name, |class| &class.name);
        let is_layout = spec.layout.as_ref().is_some_and(|layout| spec[layout.line_end].span == rule.span);
        let kind = match emit {
            _ if is_layout => msgid!("layout"),
            Emit::Token(_) => msgid!("literal"),
            Emit::Symbol(_) => msgid!("symbol"),
            Emit::Skip | Emit::OneOf(_) => msgid!("skipped"),
            Emit::Error | Emit::Stop { .. } => msgid!("error"),
        };
        let code = class.map(|class| class.code);
        let line = lexer.source.line(locator.locate(lexer.source(), rule.span.start).line);
        seen.insert((name, code)).then_some(Listed { name, code, kind, line })
    });
    listed.collect()
}

fn sizes(lexer: &Lexer) -> [usize; 4] {
    [
        lexer.nfa().states.len(),
        lexer.determinized().subsets.len(),
        lexer.pruned().kept.len(),
        lexer.minimized().groups.len(),
    ]
}

pub(crate) fn text(lexer: &Lexer) -> String {
    let rows = list(lexer).into_iter().map(|token| {
        [
            token.code.map(|code| code.to_string()).unwrap_or_default(),
            visible(token.name),
            translated(token.kind).into(),
            token.line.to_string(),
        ]
    });
    let [nfa, dfa, pruned, minimal] = sizes(lexer);
    let read_as = tr!("Read as {notation}.", notation = lexer.spec().notation.description());
    let table = table::boxed(&[tr!("code"), tr!("class"), tr!("kind"), tr!("line")], &[0, 3], rows);
    let tokens = tr!("{count} token" | "{count} tokens", count = lexer.spec().tokens.len() - 1);
    let states = tr!(
        "States: {nfa} in the NFA, {dfa} in the DFA, {pruned} after pruning, {minimal} in the minimal DFA.",
        nfa,
        dfa,
        pruned,
        minimal
    );
    format!("{read_as}\n{table}{tokens}. {states}\n")
}

pub(crate) fn json(lexer: &Lexer) -> Value {
    let token = |token: Listed| {
        let mut entry = json!({"class": token.name, "code": token.code, "kind": token.kind, "line": token.line.number});
        if let Some(file) = token.line.file {
            entry["file"] = file.into();
        }
        entry
    };
    let [nfa, dfa, pruned, minimal] = sizes(lexer);
    json!({
        "version": 1,
        "notation": lexer.spec().notation.name(),
        "tokens": list(lexer).into_iter().map(token).collect::<Vec<_>>(),
        "states": {"nfa": nfa, "dfa": dfa, "pruned": pruned, "minimal": minimal},
    })
}
