//! Seeded random specs that the real tools accept, over so few characters that rules overlap often.
//!
//! Rule N returns `TN`. No rule matches the empty text, on which the real scanners never end.

use fastrand::Rng;
use lexbuild::Notation;

pub const MOST_RULES: usize = 8;

const FLEX_ATOMS: &str = r#"a b a b 1 A \+ "ab" "+" \n \x61 \142 \040 ! ~ é "é" [ab] [a-z1] [^a\n] [^"b] []+]
    [+-] [aé] . [[:alpha:]] [[:digit:][:space:]] [a-z]{-}[b] [a]{+}[1] [\x80-\xff] (?i:a[b]) (?s:.) (?x:(?#c)a) \d"#;
const JFLEX_ATOMS: &str = r#"a b a b 1 A \+ "ab" "+" \n \r \x61 \142 \u0020 é "é" \U01F600 [ab] [a-z1] [^a\n]
    [^"b+"] [^] [+-] . \R \d \w \s \W [:letter:] [:jletter:] [:uppercase:] \p{Ll} [a-z&&[^b]] [\w--a] [[ab]~~[b1]] [^[a]b]"#;

pub fn text(rng: &mut Rng, notation: Notation) -> String {
    let all = if notation == Notation::Flex { "aaabbb11AB+ \n\n\r!dé" } else { "aaabbb11AB+ \n\r\x0Cé😀" };
    let all: Vec<_> = all.chars().collect();
    (0..rng.usize(..40)).map(|_| all[rng.usize(..all.len())]).collect()
}

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// A pattern that may mention the first `macros` macros.
fn pattern(rng: &mut Rng, notation: Notation, depth: usize, macros: usize) -> String {
    let inner = |rng: &mut Rng| pattern(rng, notation, depth.saturating_sub(1), macros);
    let (atoms, gap) = if notation == Notation::Flex { (FLEX_ATOMS, "") } else { (JFLEX_ATOMS, " ") };
    match rng.u8(..if depth == 0 { 5 } else { 15 }) {
        0 if macros > 0 => format!("{{M{}}}", rng.usize(..macros)),
        0..5 => pick(rng, &atoms.split_whitespace().collect::<Vec<_>>()).into(),
        5 | 6 => format!("{}{gap}({})", inner(rng), inner(rng)),
        7 => format!("{}|{}", inner(rng), inner(rng)),
        8 => format!("({}|{})", inner(rng), inner(rng)),
        9 | 10 => format!("{}{}", inner(rng), pick(rng, &["+", "+", "{2}", "{1,3}"])),
        11 | 12 => format!("{}({}){}", inner(rng), inner(rng), pick(rng, &["*", "?", "{0,2}"])),
        _ if notation == Notation::Flex => format!("({})+", inner(rng)),
        _ => format!("({} {}({}))", inner(rng), pick(rng, &["!", "~"]), pattern(rng, notation, 0, 0)),
    }
}

/// A spec for either tool. A JFlex one defines the class `S` and its `number`.
pub fn spec(rng: &mut Rng, notation: Notation, number: usize) -> String {
    let is_flex = notation == Notation::Flex;
    let mut spec = if is_flex {
        let option = pick(rng, &["", "", "", "caseless"]);
        format!("%option noyywrap stack {option}\n%s IN\n%x EX\n")
    } else {
        let option = pick(rng, &["", "", "", "%ignorecase"]);
        format!(
            "%%\n%class S{number}\n%extends Tape\n%int\n%line\n%column\n%char\n{option}\n%state IN\n%xstate EX\n\
            %{{\n  String place() {{ return yyline + \":\" + yycolumn + \":\" + yychar; }}\n%}}\n"
        )
    };
    for index in 0..2 {
        spec += &format!("M{index} {} {}\n", if is_flex { "" } else { "=" }, pattern(rng, notation, 2, index));
    }
    spec += "%%\n";
    for index in 0..rng.usize(2..MOST_RULES) {
        spec += &rule(rng, notation, index);
    }
    // For `^`, flex looks at the last character matched, even if `yyless` gave it back.
    if spec.replace("[^", "").contains('^') {
        spec = spec.replace("yyless(1);", "");
    }
    // JFlex throws where nothing matches.
    if is_flex { spec } else { spec + "<YYINITIAL, IN, EX> [^] { return OTHER; }\n" }
}

fn rule(rng: &mut Rng, notation: Notation, index: usize) -> String {
    let is_flex = notation == Notation::Flex;
    let states = pick(rng, &["", "", "", "<IN>", "<EX>", "<IN,EX>", if is_flex { "<*>" } else { "<YYINITIAL>" }]);
    let (anchor, depth) = (pick(rng, &["", "", "", "", "", "^"]), rng.usize(..4));
    let head = pattern(rng, notation, depth, 2);
    // flex cuts a match wrongly where a head and a context both vary in length.
    let context = match rng.u8(..10) {
        0 => "$".into(),
        1 if is_flex => pick(rng, &["/a", "/[b1]", "/\"+\"b"]).into(),
        1 | 2 if !is_flex => format!(" / {}", pattern(rng, notation, 1, 2)),
        _ => String::new(),
    };
    let moves: &[_] = match notation {
        Notation::Flex => &["BEGIN(IN);", "BEGIN EX;", "BEGIN 0;", "yy_push_state(EX);", "yyless(1);"],
        _ => &["yybegin(IN);", "yybegin(EX);", "yybegin(YYINITIAL);"],
    };
    // A rule that moves gives a token, so that no token takes in skipped text.
    let step = moves.get(rng.usize(..3 * moves.len())).copied().unwrap_or("");
    let action =
        if step.is_empty() && rng.u8(..6) == 0 { "{ }".into() } else { format!("{{ {step} return T{index}; }}") };
    match rng.u8(..8) {
        0 if !states.is_empty() => format!("{states}{{\n  {anchor}{head}{context} {action}\n}}\n"),
        1 if context.is_empty() => format!("{states}{anchor}{head} |\n{} {action}\n", pattern(rng, notation, 1, 2)),
        _ => format!("{states}{anchor}{head}{context} {action}\n"),
    }
}
