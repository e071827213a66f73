//! Every way of scanning gives the interpreter's tokens, and those are the scanning rule's.

use std::ops::Range;

use fastrand::Rng;
use lexbuild::spec::Emit;
use lexbuild::{DfaStateId, Fault, Lexer, Notation, Token, TokenId, Tuning, Vectors};

use crate::random_automata::Automaton;
use crate::support::shipped_grammars;
use crate::{random, specs};

fn describe(token: Token) -> (TokenId, Range<usize>, Option<DfaStateId>, Option<Fault>, bool) {
    (token.class_id(), token.span(), token.state(), token.fault(), token.is_symbol())
}

fn interpreted() -> Tuning {
    Tuning { fast: Some(false), ..Tuning::default() }
}

/// Checks the iterator's `next` and `fold` and the stream, with each set of instructions and at random sizes.
fn assert_all_paths_agree(lexer: &mut Lexer, text: &str, rng: &mut Rng, wide_states: bool) {
    lexer.tune(interpreted());
    let (expected, positions): (Vec<_>, Vec<_>) =
        lexer.tape(text).entries.iter().map(|entry| (describe(entry.token), entry.position)).unzip();
    for vectors in Vectors::available() {
        let block_size = [1, 7, 104, 300, usize::MAX, usize::MAX][rng.usize(..6)];
        let read_size = [4, 33, 1000, 70_000][rng.usize(..4)];
        let tuning =
            Tuning { fast: Some(rng.u8(..8) > 0), vectors, wide_states, block_size, read_size, ..Tuning::default() };
        lexer.tune(tuning);
        let place = || format!("{tuning:?} on {text:?} with\n{}", lexer.source());
        assert!(lexer.tokens(text).map(describe).collect::<Vec<_>>() == expected, "{}", place());
        let mut folded = Vec::new();
        lexer.tokens(text).for_each(|token| folded.push(describe(token)));
        assert!(folded == expected, "{}", place());

        let mut stream = lexer.stream(text.as_bytes(), None);
        for (expected, &position) in expected.iter().zip(&positions) {
            let (token, found_at) = stream.next_token().unwrap().unwrap();
            assert!(describe(token) == *expected && found_at == position, "{token:?} at {found_at}: {}", place());
            assert_eq!(token.lexeme(), &text[token.span()]);
        }
        assert!(stream.next_token().unwrap().is_none(), "{}", place());
    }
}

#[test]
fn the_fast_path_equals_the_interpreter_on_random_grammars() {
    for seed in 0..450 {
        let rng = &mut Rng::with_seed(seed);
        let grammar = if seed < 250 { random::grammar(rng) } else { random::extended_grammar(rng) };
        let mut lexer = Lexer::new(&grammar).unwrap();
        for length in [0, 5, 150, if seed % 10 == 0 { 6000 } else { 500 }] {
            assert_all_paths_agree(&mut lexer, &random::text(rng, length), rng, seed % 7 == 0);
        }
    }
}

/// A block is read off in parts. Errors and wrong guesses of a mode leave the interpreter anywhere in them.
#[test]
fn the_fast_path_equals_the_interpreter_across_the_parts_of_a_block() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let mut lexer = Lexer::new(&random::extended_grammar(rng)).unwrap();
        let piece = random::text(rng, 300);
        assert_all_paths_agree(&mut lexer, &piece.repeat(1 + 66_000 / piece.len()), rng, seed % 4 == 0);
    }
}

/// Only an automaton that was given as such has edges into its start.
#[test]
fn the_fast_path_equals_the_interpreter_on_random_automata() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut lexer = Lexer::new(&Automaton::random(rng).table()).unwrap();
        assert_all_paths_agree(&mut lexer, &random::text(rng, 500), rng, false);
    }
}

#[test]
fn the_fast_path_equals_the_interpreter_on_random_lex_specs() {
    for (seed, notation) in
        (0..80).zip([Notation::Flex, Notation::Flex, Notation::Flex, Notation::Jflex].into_iter().cycle())
    {
        let rng = &mut Rng::with_seed(seed);
        let mut spec = specs::random::spec(rng, notation, 0);
        // Moves that give no token let a later token take in the text skipped since.
        if rng.bool() {
            spec = spec.replace("return T0;", "").replace("return T1;", "");
        }
        let mut lexer = lexbuild::Builder::new().notation(notation).build(spec).unwrap();
        let text: String = (0..25).map(|_| specs::random::text(rng, notation)).collect();
        assert_all_paths_agree(&mut lexer, &text, rng, false);
    }
}

#[test]
fn the_fast_path_equals_the_interpreter_on_specs_with_variables() {
    for (seed, notation) in (0..60).zip([Notation::Flex, Notation::Flex, Notation::Jflex].into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let spec = specs::random::spec_with_variables(rng, notation, 0);
        let mut lexer = lexbuild::Builder::new().notation(notation).build(spec).unwrap();
        let text: String = (0..15).map(|_| specs::random::text(rng, notation)).collect();
        assert_all_paths_agree(&mut lexer, &text, rng, false);
    }
}

/// The grammar's own inputs, cut at random and joined, so that slices start inside anything.
pub fn shuffled_inputs(grammar: &std::path::Path, length: usize, rng: &mut Rng) -> String {
    let folder = crate::support::project("inputs").join(grammar.file_stem().unwrap());
    let mut paths: Vec<_> = folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let mut source: String =
        paths.iter().map(|path| String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned()).collect();
    source += "a = \"é\" /* 1.5 */\r\n";
    let mut text = String::new();
    while text.len() < length {
        text += &source[source.floor_char_boundary(rng.usize(..source.len()))..];
    }
    text
}

#[test]
fn the_fast_path_equals_the_interpreter_on_whole_blocks_of_real_languages() {
    let rng = &mut Rng::with_seed(1);
    for path in shipped_grammars() {
        let mut lexer =
            lexbuild::Builder::new().file_name(path.to_string_lossy()).build(std::fs::read(&path).unwrap()).unwrap();
        assert_all_paths_agree(&mut lexer, &shuffled_inputs(&path, 215_000, rng), rng, false);
    }
}

#[test]
fn the_fast_path_leaves_little_of_a_real_program_to_the_interpreter() {
    let read = |path: &str| std::fs::read_to_string(crate::support::project(path)).unwrap();
    for (grammar, input) in [("c.txt", "c/words.in"), ("json.txt", "json/course.in"), ("glc.txt", "glc/prog.in")] {
        let mut lexer = Lexer::new(&read(&format!("grammars/{grammar}"))).unwrap();
        let program = read(&format!("inputs/{input}"));
        let text = program.repeat(200_000 / program.len());
        let mut interpreted_with = |tuning| {
            lexer.tune(tuning);
            let mut tokens = lexer.tokens(&text);
            assert!(tokens.by_ref().count() > 10_000);
            tokens.interpreted_bytes()
        };
        let all = interpreted_with(interpreted());
        for vectors in Vectors::available() {
            let left = interpreted_with(Tuning { vectors, ..Tuning::default() });
            assert!(left * 50 < all, "{grammar} with {vectors:?}: {left} of {all} bytes");
        }
    }
}

/// The tests above can run only the kernels that this processor has, so this one says which those were.
#[test]
fn every_kernel_that_the_processor_can_run_is_tested() {
    let tested = format!("{:?}", Vectors::available().collect::<Vec<_>>());
    assert!(tested.contains("Safe") && tested.contains("Portable"));
    #[cfg(target_arch = "x86_64")]
    for (name, can_run) in
        [("Avx2", is_x86_feature_detected!("avx2")), ("Avx512", is_x86_feature_detected!("avx512vbmi2"))]
    {
        assert_eq!(tested.contains(name), can_run, "{name}");
        if !can_run {
            // Written past the capture, so that it shows though the test passes.
            std::io::Write::write_all(&mut std::io::stderr(), format!("not tested here: {name}\n").as_bytes()).unwrap();
        }
    }
}

#[test]
fn a_token_past_the_limit_ends_the_scan_even_in_an_open_mode() {
    let grammar = "-<open> ::= \"(\" -> push inner\n%mode inner\n*<word> ::= [a-z]+\n-<blank> ::= \" \"";
    let mut lexer = Lexer::new(grammar).unwrap();
    let text = format!("(ab {} cd", "x".repeat(50_000));
    for fast in [false, true] {
        lexer.tune(Tuning { fast: Some(fast), read_size: 1000, max_token_length: 10_000, ..Tuning::default() });
        let expected = [(1..3, None), (4..4, Some(Fault::TooLong))];
        assert_eq!(lexer.tokens(&text).map(|token| (token.span(), token.fault())).collect::<Vec<_>>(), expected);
        let (mut stream, mut streamed) = (lexer.stream(text.as_bytes(), None), Vec::new());
        while let Some((token, _)) = stream.next_token().unwrap() {
            streamed.push((token.span(), token.fault()));
        }
        assert_eq!(streamed, expected);
    }
}

#[test]
fn tokens_and_rollbacks_may_be_longer_than_a_block() {
    let rng = &mut Rng::with_seed(2);
    let mut lexer = Lexer::new("%separators any\n*<w> ::= \"ab\" | \"ab\"* \"c\"\n*<s> ::= \"'\" ~\"'\"").unwrap();
    let long = "ab".repeat(70_000);
    for text in
        [format!("{long}c ab"), format!("ab {long} c"), long.clone(), format!("'{long}{long}' c"), format!("c'{long}'")]
    {
        assert_all_paths_agree(&mut lexer, &text, rng, false);
    }
}

/// Whether `gap` can be cut into blanks and texts that some skip rule's pattern could take.
fn is_skippable(lexer: &Lexer, gap: &str) -> bool {
    let spec = lexer.spec();
    let is_skipped = |part: &str| {
        let mut rules = lexer.nfa().starts.iter().flat_map(|start| lexer.nfa().matches(start.state, part));
        part.chars().all(|c| spec.modes[0].blanks.contains(c)) || rules.any(|rule| spec[rule].action.emit == Emit::Skip)
    };
    let mut cuts = vec![0];
    for end in (1..=gap.len()).filter(|&end| gap.is_char_boundary(end)) {
        if cuts.iter().rev().any(|&cut| is_skipped(&gap[cut..end])) {
            cuts.push(end);
        }
    }
    cuts.last() == Some(&gap.len())
}

#[test]
fn tokens_and_skipped_text_give_back_the_input() {
    let mut skipped = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let mut lexer = Lexer::new(&random::grammar(rng)).unwrap();
        // A skipped head alone does not match its rule, so it could not be checked.
        if lexer.spec().rules.iter().any(|rule| rule.context.is_some() && rule.action.emit == Emit::Skip) {
            continue;
        }
        lexer.tune(Tuning { fast: Some(true), ..Tuning::default() });
        let text = random::text(rng, 120);
        let mut rebuilt = String::new();
        let mut skip_to = |rebuilt: &mut String, offset: usize| {
            let gap = &text[rebuilt.len()..offset];
            assert!(is_skippable(&lexer, gap), "{gap:?} of {text:?} is lost by\n{}", lexer.source());
            skipped += gap.len();
            rebuilt.push_str(gap);
        };
        for token in lexer.tokens(&text).filter(|token| token.fault() != Some(Fault::UnclosedMode)) {
            skip_to(&mut rebuilt, token.span().start);
            rebuilt += token.lexeme();
        }
        skip_to(&mut rebuilt, text.len());
        assert_eq!(rebuilt, text);
    }
    assert!(skipped > 1000);
}
