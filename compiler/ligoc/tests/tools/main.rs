//! The tools around the compiler, each run as a user would in a scratch project.
#![allow(clippy::disallowed_methods)]

mod artefacts;
mod build;
mod factories;
mod fitting;
mod flags;
mod format;
mod ligos_ways;
mod output;
mod project;
mod random_projects;
mod sources;
mod testing;
mod verify;
