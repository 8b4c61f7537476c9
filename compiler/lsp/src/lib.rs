//! A server of the Language Server Protocol, for both dialects.
//!
//! Checking a whole project takes milliseconds, so nothing is incremental: an edit drops the analyses that read the
//! file, and they are made again when asked for or when no message is waiting. Only code lenses, which compile, run
//! on a thread of their own.

#![allow(clippy::disallowed_methods)]

mod analysis;
mod buffers;
mod capabilities;
mod client;
mod features;
mod library;
mod project;
mod protocol;
mod server;
mod text;
mod transport;
mod workspace;

pub use server::serve;
