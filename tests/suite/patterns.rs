//! Random patterns match the same words as independent matchers say.
//!
//! regex-automata judges the regular operators. It has no `!`, `~`, recursion or trailing context,
//! so those are judged by a model that tries every way to cut a word.

use std::collections::BTreeSet;

use fastrand::Rng;
use lexbuild::Lexer;
use regex_automata::meta::Regex;

const LETTERS: [char; 4] = ['a', 'b', 'É', '\n'];

enum Node {
    Text(String),
    Caseless(char),
    /// The members, or with `true` every other character.
    Class(String, bool),
    Dot,
    Then(Box<Node>, Box<Node>),
    Or(Box<Node>, Box<Node>),
    Repeat(Box<Node>, usize, Option<usize>),
    Not(Box<Node>),
    UpTo(Box<Node>),
    /// A helper `h ::= step h | end`, or with `true` a helper `h ::= h step | end`.
    Recursive {
        step: Box<Node>,
        end: Box<Node>,
        is_left: bool,
    },
}

fn letters(rng: &mut Rng, count: std::ops::Range<usize>) -> String {
    (0..rng.usize(count)).map(|_| LETTERS[rng.usize(..4).min(rng.usize(..5))]).collect()
}

fn escaped(text: &str) -> String {
    text.replace('\n', "\\n")
}

impl Node {
    fn random(rng: &mut Rng, depth: usize, beyond_regex: bool) -> Self {
        let inner = |rng: &mut Rng| Box::new(Self::random(rng, depth - 1, beyond_regex));
        match if depth == 0 { rng.u8(..6) } else { rng.u8(5..if beyond_regex { 17 } else { 13 }) } {
            0 | 1 => Self::Text(letters(rng, 0..3)),
            2 => Self::Caseless(['A', 'é'][rng.usize(..2)]),
            3 => Self::Dot,
            4 | 5 => Self::Class(letters(rng, 1..3), rng.u8(..3) == 0),
            6..=8 => Self::Then(inner(rng), inner(rng)),
            9 | 10 => Self::Or(inner(rng), inner(rng)),
            11 | 12 => {
                let min = rng.usize(..3);
                Self::Repeat(inner(rng), min, rng.bool().then(|| min + rng.usize(..3)))
            }
            13 => Self::Not(inner(rng)),
            14 => Self::UpTo(inner(rng)),
            _ => Self::Recursive { step: inner(rng), end: inner(rng), is_left: rng.bool() },
        }
    }

    /// The pattern in the quoted notation, or with no list of `helpers` as a regex.
    fn write(&self, helpers: &mut Option<Vec<String>>) -> String {
        let is_regex = helpers.is_none();
        match self {
            Self::Text(text) if is_regex => format!("(?:{})", escaped(text)),
            Self::Text(text) => format!("\"{}\"", escaped(text)),
            Self::Caseless(c) if is_regex => format!("(?i:{c})"),
            Self::Caseless(c) => format!("\"{c}\"i"),
            Self::Class(members, negated) => format!("[{}{}]", if *negated { "^" } else { "" }, escaped(members)),
            Self::Dot => "(.)".into(),
            Self::Then(first, second) => format!("({}{})", first.write(helpers), second.write(helpers)),
            Self::Or(first, second) => format!("({}|{})", first.write(helpers), second.write(helpers)),
            Self::Repeat(inner, min, max) => {
                let operator = match (min, max) {
                    (0, None) => "*".into(),
                    (1, None) => "+".into(),
                    (0, Some(1)) => "?".into(),
                    _ => format!("{{{min},{}}}", max.map(|max| max.to_string()).unwrap_or_default()),
                };
                format!("({}{operator})", inner.write(helpers))
            }
            Self::Not(inner) => format!("(!{})", inner.write(helpers)),
            Self::UpTo(inner) => format!("(~{})", inner.write(helpers)),
            Self::Recursive { step, end, is_left } => {
                let (step, end) = (step.write(helpers), end.write(helpers));
                let helpers = helpers.as_mut().unwrap();
                let name = format!("<h{}>", helpers.len());
                let (first, second) = if *is_left { (&name, &step) } else { (&step, &name) };
                helpers.push(format!("+{name} ::= {first} {second} | {end}"));
                name
            }
        }
    }

    /// Every place at which a match that starts at `from` can end.
    fn ends(&self, word: &[char], from: usize) -> BTreeSet<usize> {
        let one =
            |test: &dyn Fn(char) -> bool| word.get(from).filter(|&&c| test(c)).map(|_| from + 1).into_iter().collect();
        match self {
            Self::Text(text) => {
                (from..=word.len()).filter(|&to| word[from..to].iter().copied().eq(text.chars())).collect()
            }
            Self::Caseless(letter) => one(&|c| c.to_lowercase().eq(letter.to_lowercase())),
            Self::Class(members, negated) => one(&|c| members.contains(c) != *negated),
            Self::Dot => one(&|c| c != '\n'),
            Self::Then(first, second) => second.after(word, &first.ends(word, from)),
            Self::Or(first, second) => &first.ends(word, from) | &second.ends(word, from),
            Self::Repeat(inner, min, max) => {
                let least = (0..*min).fold([from].into(), |starts, _| inner.after(word, &starts));
                inner.after_up_to(max.map_or(word.len(), |max| max - min), word, least)
            }
            Self::Not(inner) => &(from..=word.len()).collect::<BTreeSet<_>>() - &inner.ends(word, from),
            Self::UpTo(inner) => inner.after(word, &(from..=word.len()).collect()).into_iter().take(1).collect(),
            Self::Recursive { step, end, is_left: true } => step.after_up_to(word.len(), word, end.ends(word, from)),
            Self::Recursive { step, end, .. } => end.after(word, &step.after_up_to(word.len(), word, [from].into())),
        }
    }

    fn after(&self, word: &[char], starts: &BTreeSet<usize>) -> BTreeSet<usize> {
        starts.iter().flat_map(|&start| self.ends(word, start)).collect()
    }

    fn after_up_to(&self, times: usize, word: &[char], mut reached: BTreeSet<usize>) -> BTreeSet<usize> {
        let mut newest = reached.clone();
        for _ in 0..times {
            newest = &self.after(word, &newest) - &reached;
            reached.extend(&newest);
        }
        reached
    }
}

fn lexer_for(pattern: &str, helpers: Option<Vec<String>>) -> Lexer {
    Lexer::new(&format!(
        "%separators any\n%blanks \"\"\n*<t> ::= {pattern}\n{}",
        helpers.unwrap_or_default().join("\n")
    ))
    .unwrap()
}

/// How many characters the first token of `word` has, unless it is an error.
fn first_length(lexer: &Lexer, word: &str) -> Option<usize> {
    lexer.tokens(word).next().filter(|token| token.fault().is_none()).map(|token| token.lexeme().chars().count())
}

#[test]
fn regular_patterns_agree_with_regex_automata() {
    let mut matches = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let node = Node::random(rng, 1 + seed as usize % 4, false);
        let (regex, quoted) = (node.write(&mut None), node.write(&mut Some(Vec::new())));
        let judge = Regex::new(&format!("^(?:{regex})$")).unwrap();
        let lexers = [lexer_for(&quoted, None), lexer_for(&format!("/{regex}/"), None)];
        for word in (0..40).map(|_| letters(rng, 1..8)) {
            let prefixes = word.char_indices().map(|(at, c)| &word[..at + c.len_utf8()]);
            let longest = prefixes.rev().find(|prefix| judge.is_match(*prefix)).map(|prefix| prefix.chars().count());
            lexers
                .iter()
                .for_each(|lexer| assert_eq!(first_length(lexer, &word), longest, "{word:?} in {}", lexer.source()));
            matches += usize::from(longest.is_some());
        }
    }
    assert!((3000..9000).contains(&matches), "{matches} of 12,000 words matched");
}

#[test]
fn negation_up_to_recursion_and_context_agree_with_a_model() {
    let mut matches = 0;
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let head = Node::random(rng, 1 + seed as usize % 3, true);
        let context = rng.bool().then(|| Node::random(rng, 2, true));
        let mut helpers = Some(Vec::new());
        let written_context = context.as_ref().map(|context| format!("(?= {})", context.write(&mut helpers)));
        let lexer = lexer_for(&(head.write(&mut helpers) + &written_context.unwrap_or_default()), helpers);
        for word in (0..20).map(|_| letters(rng, 1..7)) {
            let chars: Vec<_> = word.chars().collect();
            // The whole match is as long as it can be, and then so is its head.
            let whole = |end| context.as_ref().map_or(Some(end), |context| context.ends(&chars, end).last().copied());
            let best = head
                .ends(&chars, 0)
                .into_iter()
                .filter(|&end| end > 0)
                .filter_map(|end| Some((whole(end)?, end)))
                .max();
            assert_eq!(first_length(&lexer, &word), best.map(|(_, end)| end), "{word:?} in {}", lexer.source());
            matches += usize::from(best.is_some());
        }
    }
    assert!((2000..8000).contains(&matches), "{matches} of 10,000 words matched");
}
