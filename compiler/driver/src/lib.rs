//! The module graph, packages and the pipeline: the library that every tool calls.

pub mod load;
