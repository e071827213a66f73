//! Formats, fields and stages as values of their flags. Their own modules know nothing of clap.

use std::sync::LazyLock;

use clap::builder::PossibleValue;

use crate::app::grade::reading::Layout;
use crate::output::draw::{self, Stage};
use crate::output::tape::{Column, Format};
use crate::text::verbatim;

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()).help(self.definition().about))
    }
}

impl clap::ValueEnum for Column {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

impl clap::ValueEnum for Layout {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Layout>> =
            LazyLock::new(|| Format::ALL.iter().copied().map(Layout::Tape).chain([Layout::Lines]).collect());
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Tape(format) => format.to_possible_value(),
            Self::Lines => Some(PossibleValue::new("text").help(verbatim!("Plain lines, whatever the extension"))),
        }
    }
}

impl clap::ValueEnum for Stage {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Nfa => ("nfa", verbatim!("The nondeterministic automaton, as built from the rules")),
            Self::Dfa => ("dfa", verbatim!("The result of the subset construction")),
            Self::Pruned => {
                ("pruned", verbatim!("The DFA without dead and unreachable states; the tape has its state numbers"))
            }
            Self::Minimal => ("minimal", verbatim!("The pruned DFA with equivalent states merged")),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

impl clap::ValueEnum for draw::Format {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Table, Self::Csv, Self::Json, Self::Dot, Self::Svg, Self::Jff]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Table => {
                ("table", verbatim!("The transition table, or a list of transitions where that is too wide"))
            }
            Self::Csv => ("csv", verbatim!("The transition table, for a spreadsheet")),
            Self::Json => ("json", verbatim!("The states and their edges, for programs")),
            Self::Dot => ("dot", verbatim!("A drawing, for Graphviz")),
            Self::Svg => ("svg", verbatim!("A drawing, for a browser")),
            Self::Jff => ("jff", verbatim!("An automaton for JFLAP 7")),
        };
        Some(PossibleValue::new(name).help(help))
    }
}
