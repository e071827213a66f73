//! The logos scanners. Each lists its classes in its grammar's order, so their numbers agree.

use logos::Logos;

use crate::support::add_token;

/// Defines a function that gives the checksum of a text's tokens.
macro_rules! scanner {
    ($function:ident: skip $($skipped:literal),*; $($word:ident $text:literal),*; $($class:ident $pattern:literal $(=> $priority:literal)?,)*) => {
        #[inline(never)]
        pub fn $function(text: &str) -> u64 {
            #[derive(Logos, Clone, Copy)]
            #[logos(utf8 = false)]
            $(#[logos(skip($skipped, allow_greedy = true))])*
            enum Class {
                $(#[token($text, priority = 100)] $word,)*
                $(#[regex($pattern $(, priority = $priority)?)] $class,)*
            }
            let tokens = Class::lexer(text.as_bytes()).spanned();
            tokens.fold(0, |sum, (class, span)| add_token(sum, class.map_or(0, |class| class as usize + 1), span))
        }
    };
}

scanner! {
    c:
    skip r"[ \t\r\n\f\v]+", r"(?-u)/\*([^*]|\*+[^*/])*\*+/", r"(?s-u)//([^\\\r\n]|\\.)*", r"\\\n";
    T1 "auto", T2 "break", T3 "case", T4 "char", T5 "const", T6 "continue", T7 "default", T8 "do", T9 "double",
    T10 "else", T11 "enum", T12 "extern", T13 "float", T14 "for", T15 "goto", T16 "if", T17 "inline", T18 "int",
    T19 "long", T20 "register", T21 "restrict", T22 "return", T23 "short", T24 "signed", T25 "sizeof",
    T26 "static", T27 "struct", T28 "switch", T29 "typedef", T30 "union", T31 "unsigned", T32 "void",
    T33 "volatile", T34 "while", T35 "_Alignas", T36 "_Alignof", T37 "_Atomic", T38 "_Bool", T39 "_Complex",
    T40 "_Generic", T41 "_Imaginary", T42 "_Noreturn", T43 "_Static_assert", T44 "_Thread_local", T45 "[",
    T46 "]", T47 "(", T48 ")", T49 "{", T50 "}", T51 ".", T52 "->", T53 "++", T54 "--", T55 "&", T56 "*", T57 "+",
    T58 "-", T59 "~", T60 "!", T61 "/", T62 "%", T63 "<<", T64 ">>", T65 "<", T66 ">", T67 "<=", T68 ">=",
    T69 "==", T70 "!=", T71 "^", T72 "|", T73 "&&", T74 "||", T75 "?", T76 ":", T77 ";", T78 "...", T79 "=",
    T80 "*=", T81 "/=", T82 "%=", T83 "+=", T84 "-=", T85 "<<=", T86 ">>=", T87 "&=", T88 "^=", T89 "|=", T90 ",",
    T91 "#", T92 "##";
    Identifier r"[A-Za-z_$][A-Za-z0-9_$]*",
    Integer r"([0-9]+|0[xX][0-9a-fA-F]+)([uU]([lL]|ll|LL)?|([lL]|ll|LL)[uU]?)?",
    Floating r"(([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+|0[xX]([0-9a-fA-F]+\.?|[0-9a-fA-F]*\.[0-9a-fA-F]+)[pP][-+]?[0-9]+)[fFlL]?",
    OtherNumber r"\.?[0-9][A-Za-z0-9_.]*" => 1,
    Character r"(?s-u)[uUL]?'([^'\\\r\n]|\\.)+'",
    String r#"(?s-u)([uUL]|u8)?"([^"\\\r\n]|\\.)*""#,
}

scanner! {
    json:
    skip r"[ \t\r\n]+";
    T1 "true", T2 "false", T3 "null", T4 "{", T5 ",", T6 "}", T7 ":", T8 "[", T9 "]";
    String r#"(?-u)"([^"\\\x00-\x1F]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#,
    Number r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?",
}

scanner! {
    glc:
    skip r"[ \t\r\n\f]+";
    T1 "let", T2 ";", T3 "if", T4 "(", T5 ")", T6 "while", T7 "for", T8 "else", T9 "{", T10 "}", T11 ",", T12 "=",
    T13 "!", T14 "plus", T15 "minus", T16 "*", T17 "/", T18 "%", T19 "^", T20 "and", T21 "or", T22 "==", T23 "!=",
    T24 "<", T25 "<=", T26 ">", T27 ">=";
    Variable r"[A-Za-z_][A-Za-z0-9_]*",
    Number r"([-+] *)?[0-9]+(\.[0-9]+)?",
    Char r"'([ -&(-\[\]-~]|\\[\\'0nt])'",
    String r#""([ !#-\[\]-~]|\\[\\"nt])*""#,
}

scanner! {
    unicode:
    skip r"[ \t\r\n\f]+";
    T1 "if", T2 "while", T3 "let", T4 "plus", T5 "minus", T6 "and", T7 "or", T8 "(", T9 ")", T10 "{", T11 "}",
    T12 ";", T13 "=", T14 "*", T15 "/", T16 "%", T17 "<", T18 "<=", T19 "==", T20 "!=";
    Name r"[\p{L}_][\p{L}0-9_]*",
    Number r"[0-9]+(\.[0-9]+)?",
    String r#"(?-u)"[^"\n]*""#,
}
