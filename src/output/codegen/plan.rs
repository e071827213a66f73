//! All that a template needs to know of a grammar, in no language's terms.
//!
//! A scanner has two layers. The walk, a table or blocks of code, finds the longest match. The
//! driver around it does the rest of the scanning rule, as the interpreter does. [`Needs`] says
//! which pieces of the driver this grammar calls for, and the templates leave the others out.

use indexmap::IndexMap;
use serde::Serialize;

use super::blocks::Planner;
use super::data::Data;
use super::direct::Direct;
use super::examples::{self, shortened};
use super::layout::Layout;
use super::look_ahead::{Closer, LookAhead};
use super::memo::Memo;
use super::names::{Identifier, Namer};
use super::push_back::{PushBack, PushBacks};
use super::rules::{ModeStep, Rule, Rules};
use super::sets::{Sets, ascii};
use super::table::Table;
use super::{GenerateError, Style};
use crate::automata::dfa::Dfa;
use crate::grammar::spec::Spec;
use crate::lexer::Lexer;
use crate::scan::Fault;
use crate::scan::memo::SHORT_LOOK_AHEAD;
use crate::scan::program::{ModeTable, Program, QUOTES};
use crate::scan::registers::MAX_EMPTY_MATCHES;
use crate::text::charset::CharSet;
use crate::text::diagnostic::Diagnostic;
use crate::text::ids::{ModeId, TokenId};
use crate::text::{tr, visible};

#[derive(Serialize)]
pub(super) struct Plan {
    /// One for each token class, errors first.
    kinds: Vec<Kind>,
    modes: Vec<Identifier>,
    rules: Vec<Rule>,
    push_backs: Vec<Vec<PushBack>>,
    moves: Vec<Vec<ModeStep>>,
    stops: Vec<String>,
    closers: Vec<Closer>,
    /// What error rules say.
    messages: Vec<String>,
    layout: Option<Layout>,
    stuck_message: String,
    max_empty_matches: usize,
    short_look_ahead: usize,
    /// How many errors the program reports.
    most_shown: usize,
    /// A note on each set of characters.
    sets: Vec<String>,
    data: Data,
    needs: Needs,
    /// The walk is one of these.
    table: Option<Table>,
    direct: Option<Direct>,
}

#[derive(Serialize)]
struct Kind {
    id: Identifier,
    name: String,
    code: u32,
    /// The earlier class with the same code, for which this is another name.
    same_as: Option<usize>,
}

/// The pieces of the driver that a grammar calls for.
#[derive(Default, Serialize)]
struct Needs {
    /// Plain rules, and skip rules.
    plain: bool,
    skips: bool,
    /// Blanks that start no token, so that no walk is needed to pass them, and the others.
    quick_blanks: bool,
    blanks: bool,
    /// The separator rule, with literals that yield inside a word, and recovery at a quote.
    words: bool,
    yielding: bool,
    quotes: bool,
    /// Some quote could start a token only at the start of a line.
    line_quotes: bool,
    /// Rules with `(?! …)`, and with `more`.
    guards: bool,
    more: bool,
    /// A start state is final, so the walk may find an empty match, which is none.
    empty_match: bool,
    memo: bool,
    anchors: bool,
    modes: bool,
    push: bool,
    /// An error for a mode that is left open, and rules for the input's end.
    unclosed: bool,
    at_end: bool,
    /// Some of those rules only leave their mode, and the input then ends in the next one too.
    passes_end_on: bool,
    /// Tokens that take in skipped text.
    collect: bool,
    keep_first: bool,
    drop_last: bool,
    keep_head: bool,
    /// The small automata beside the main one.
    side_automata: bool,
    stuck: bool,
    wide_sets: bool,
}

impl Plan {
    /// `part_size` is the most tests that one function of the direct style should hold.
    pub fn new(lexer: &Lexer, style: Style, part_size: usize) -> Result<Self, GenerateError> {
        let (spec, dfa) = (lexer.spec(), &lexer.minimized().dfa);
        let (mut sets, mut data) = (Sets::default(), Data::default());
        let mut push_backs = PushBacks::new(lexer.program(), &mut sets);
        let look_aheads = LookAhead::of_rules(lexer.program(), &mut push_backs.automata, &mut sets);
        let rules = Rules::new(lexer, &push_backs, &look_aheads);
        let memo = Memo::new(dfa, spec, &rules, push_backs.may_keep_nothing);
        let mut needs = Needs::new(spec, dfa, &rules, push_backs.may_keep_nothing, &memo);
        if !needs.side_automata {
            sets = Sets::default();
        }

        declare_modes(lexer.program(), dfa, &rules, &mut needs, &mut sets, &mut data);
        rules.declare(needs.words, needs.collect, &mut data);
        let layout = Layout::new(lexer.program(), &rules, &mut data);
        if needs.memo {
            memo.declare(&mut data);
        }
        let examples = examples::of_states(dfa, spec);
        let table = (style == Style::Table).then(|| Table::new(dfa, &rules, &memo, &examples, &mut data));
        let planner = (style == Style::Direct).then(|| Planner::new(dfa, &rules, &memo, &examples, &mut sets));
        let direct = planner.map(|planner| Direct::new(dfa, planner, part_size, &mut data)).transpose()?;
        if needs.side_automata {
            push_backs.declare_automata(&mut data);
        }
        sets.declare(&mut data);
        needs.wide_sets = sets.any_is_wide();

        let mut namer = Namer::new();
        Ok(Self {
            kinds: kinds(spec)?,
            modes: spec.modes.iter().map(|mode| namer.name(&mode.name, None)).collect(),
            rules: rules.all,
            push_backs: rules.push_backs.into_iter().collect(),
            moves: rules.moves.into_iter().collect(),
            stops: rules.stops.into_iter().collect(),
            closers: rules.closers.into_iter().collect(),
            messages: rules.messages.into_iter().collect(),
            layout,
            stuck_message: Fault::Stuck.message(""),
            max_empty_matches: MAX_EMPTY_MATCHES,
            short_look_ahead: SHORT_LOOK_AHEAD,
            most_shown: Diagnostic::MAX_SHOWN,
            sets: sets.notes(),
            data,
            needs,
            table,
            direct,
        })
    }
}

impl Needs {
    /// Those that depend on sets of characters are left for later.
    fn new(spec: &Spec, dfa: &Dfa, rules: &Rules, may_keep_nothing: bool, memo: &Memo) -> Self {
        let to_captures = || rules.closers.iter().flat_map(|closer| [&closer.end, &closer.start]);
        let has_push_back =
            |test: fn(&PushBack) -> bool| rules.push_backs.iter().flatten().chain(to_captures()).any(test);
        let keep_head = has_push_back(|push_back| matches!(push_back, PushBack::KeepHead { .. }));
        let push = rules.moves.iter().flatten().any(|step| matches!(step, ModeStep::Push { .. }));
        Self {
            plain: rules.has_plain(),
            skips: rules.has_skips(),
            words: spec.modes.iter().any(|mode| mode.word_chars.is_some()),
            yielding: dfa.states().any(|state| rules.yields_in_word(state)),
            guards: rules.has_guards(),
            more: rules.has_more(),
            empty_match: dfa.starts().iter().flat_map(|start| start.both()).any(|state| dfa.accept(state).is_some()),
            memo: memo.is_needed(),
            anchors: dfa.starts().iter().any(|start| start.at_line_start != start.state),
            modes: spec.modes.len() > 1 || !rules.moves.is_empty(),
            push,
            unclosed: push && spec.must_pop_modes,
            at_end: spec.modes.iter().any(|mode| mode.at_end.is_some()),
            passes_end_on: spec.modes.iter().any(|mode| mode.passes_end_on),
            collect: rules.has_skips() && !rules.moves.is_empty() && rules.all.iter().any(|rule| rule.collects),
            keep_first: has_push_back(|push_back| matches!(push_back, PushBack::KeepFirst { .. })),
            drop_last: has_push_back(|push_back| matches!(push_back, PushBack::DropLast { .. })),
            keep_head,
            side_automata: keep_head || rules.has_guards(),
            stuck: may_keep_nothing && !rules.push_backs.is_empty(),
            ..Self::default()
        }
    }
}

/// The sets of characters that the driver tests in one mode.
struct ModeSets {
    words: CharSet,
    blanks: CharSet,
    quick_blanks: CharSet,
    quotes: CharSet,
    line_quotes: CharSet,
}

impl ModeSets {
    fn new(table: &ModeTable, dfa: &Dfa, mode: ModeId) -> Self {
        // Every field is named, so that a new one cannot be overlooked. The last three are no sets.
        let ModeTable { word_chars, blanks, collects_text: _, at_end: _, passes_end_on: _ } = table;
        let starts = dfa.starts()[mode.index()];
        let starts_token = |c: char| starts.both().iter().any(|&start| dfa.step(start, c).is_some());
        let quick_blanks: String = ascii().chars().filter(|&c| blanks.contains(c) && !starts_token(c)).collect();
        let quotes = |start| {
            let quotes = QUOTES.into_iter().filter(|&c| table.recovers_at_quote(c) && dfa.step(start, c).is_some());
            CharSet::of_chars(&quotes.collect::<String>())
        };
        Self {
            words: word_chars.as_ref().map(|set| set.all.clone()).unwrap_or_default(),
            blanks: blanks.all.minus(&CharSet::of_chars(&quick_blanks)),
            quick_blanks: CharSet::of_chars(&quick_blanks),
            quotes: quotes(starts.state),
            line_quotes: quotes(starts.at_line_start),
        }
    }
}

/// Declares what depends on the mode: as arrays, or as constants if the mode never changes.
fn declare_modes(program: &Program, dfa: &Dfa, rules: &Rules, needs: &mut Needs, sets: &mut Sets, data: &mut Data) {
    let spec = &program.spec;
    let modes = || (0..spec.modes.len()).map(ModeId::new);
    let of_modes: Vec<_> = modes().map(|mode| ModeSets::new(program.mode(mode), dfa, mode)).collect();
    needs.quick_blanks = of_modes.iter().any(|mode| !mode.quick_blanks.is_empty());
    needs.blanks = of_modes.iter().any(|mode| !mode.blanks.is_empty());
    needs.quotes = of_modes.iter().any(|mode| !mode.line_quotes.is_empty());
    needs.line_quotes = of_modes.iter().any(|mode| mode.line_quotes != mode.quotes);
    if needs.anchors {
        data.constant("LINE_ENDS", "The set of characters after which a line starts.", sets.number(&spec.line_ends));
    }

    let mut declare = |is_needed: bool, name, doc, value: &mut dyn FnMut(usize) -> usize| match (is_needed, needs.modes)
    {
        (true, true) => data.array(name, doc, modes().map(|mode| value(mode.index()) as i32)),
        (true, false) => data.constant(name, doc, value(0)),
        (false, _) => {}
    };
    declare(true, "START", "The state in which a token starts.", &mut |mode| dfa.starts()[mode].state.index());
    let doc = "The state in which the first token of a line starts.";
    declare(needs.anchors, "LINE_START", doc, &mut |mode| dfa.starts()[mode].at_line_start.index());
    let doc = "The set of blanks that start no token.";
    declare(needs.quick_blanks, "QUICK_BLANKS", doc, &mut |mode| sets.number(&of_modes[mode].quick_blanks));
    let doc = "The set of blanks that are skipped only once no rule has matched.";
    declare(needs.blanks, "BLANKS", doc, &mut |mode| sets.number(&of_modes[mode].blanks));
    let doc = "The set of characters that are not separators.";
    declare(needs.words, "WORD_CHARS", doc, &mut |mode| sets.number(&of_modes[mode].words));
    let doc = "The set of quotes that could start a token.";
    declare(needs.quotes, "QUOTES", doc, &mut |mode| sets.number(&of_modes[mode].quotes));
    let doc = "The set of quotes that could start the first token of a line.";
    declare(needs.line_quotes, "LINE_QUOTES", doc, &mut |mode| sets.number(&of_modes[mode].line_quotes));
    let at_end = |mode, is_pushed| program.rule_at_end(ModeId::new(mode), is_pushed).map_or(0, |_| rules.at_end[mode]);
    declare(needs.at_end, "AT_END", "The rule for the end of the input, or 0.", &mut |mode| at_end(mode, false));
    let doc = "The same inside a pushed mode, where a rule that only pops can fire too.";
    declare(needs.passes_end_on && needs.push, "AT_END_PUSHED", doc, &mut |mode| at_end(mode, true));
    let doc = "Whether that rule only leaves the mode, so that the input ends in the next one too.";
    declare(needs.passes_end_on, "PASSES_END_ON", doc, &mut |mode| program.modes[mode].passes_end_on.into());
    let doc = "Whether skipped text may become part of a token.";
    declare(needs.collect, "COLLECTS", doc, &mut |mode| program.modes[mode].collects_text.into());
}

fn kinds(spec: &Spec) -> Result<Vec<Kind>, GenerateError> {
    // Errors and rules choose first, so that it is the keyword `string` that yields to `<string>`.
    let mut is_literal = vec![false; spec.tokens.len()];
    for token in spec.rules.iter().filter(|rule| rule.is_literal).filter_map(|rule| rule.action.emit.token()) {
        is_literal[token.index()] = token != TokenId::ERROR;
    }
    let mut order: Vec<_> = (0..spec.tokens.len()).collect();
    order.sort_by_key(|&class| is_literal[class]);
    let (mut namer, mut ids) = (Namer::new(), IndexMap::new());
    for class in order {
        let name = &spec.tokens[class].name;
        let bare = name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        let bare = bare.filter(|bare| !is_literal[class] && bare.contains(char::is_alphanumeric)).unwrap_or(name);
        ids.insert(class, namer.name(bare, is_literal[class].then_some("keyword")));
    }
    ids.sort_keys();

    let mut first_with: IndexMap<u32, usize> = IndexMap::new();
    let kind = |(class, id): (usize, Identifier)| {
        let (name, code) = (shortened(&spec.tokens[class].name), spec.tokens[class].code);
        if i32::try_from(code).is_err() {
            let cause = tr!(
                "the code {code} of {name} passes the limit of 2147483647 for an enum",
                code,
                name = visible(&name)
            );
            return Err(GenerateError::new(cause, tr!("give the class a smaller `%code`")));
        }
        let first = *first_with.entry(code).or_insert(class);
        Ok(Kind { id, name, code, same_as: (first != class).then_some(first) })
    };
    ids.into_iter().map(kind).collect()
}
