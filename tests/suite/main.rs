//! The tests that use lexbuild from outside, as one program so that they link once.

mod random;
mod support;

mod automata;
mod drawings;
mod explain;
mod explore;
mod fast_path;
mod formats;
mod generate;
mod sample;
mod scanning;
mod show;
mod specs;
