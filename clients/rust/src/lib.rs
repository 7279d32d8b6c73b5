//! The Rust client for the Hypedata API. Start with [`Client::builder`].
//!
//! Every call is async and runs on Tokio. Dropping its future cancels it and its retries.

mod builder;
mod client;
mod error;
mod events;
mod jobs;
mod keys;
mod list;
mod secret;
mod stream;
mod transport;
#[rustfmt::skip]
mod types;

pub use builder::ClientBuilder;
pub use client::{Client, Target};
pub use error::{Error, ErrorKind, Result};
pub use list::List;
pub use secret::Secret;
pub use stream::Stream;
pub use types::*;
