//! The text that is to be explained: the arguments, or standard input.

use std::io::{self, BufRead, IsTerminal, Read};
use std::time::Duration;

use anyhow::{Result, ensure};

use crate::description::source::decode;

/// Each argument is a line, so that a comment ends with it.
pub fn read(arguments: &[String]) -> Result<String> {
    const MOST_BYTES: u64 = 1 << 20;
    let from_input = arguments == ["-"] || arguments.is_empty() && !io::stdin().is_terminal() && input_arrives();
    if !from_input {
        return Ok(arguments.join("\n"));
    }
    let mut bytes = Vec::new();
    io::stdin().take(MOST_BYTES).read_to_end(&mut bytes)?;
    ensure!(bytes.len() < MOST_BYTES as usize, "the input has a megabyte or more: give only the description");
    Ok(decode(&bytes))
}

/// A script may leave its own input open, and mean the defaults.
fn input_arrives() -> bool {
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(io::stdin().lock().fill_buf().is_ok()));
    receiver.recv_timeout(Duration::from_secs(2)).unwrap_or_else(|_| {
        crate::output::status("nothing came on standard input, so these are the defaults; `-` waits for it");
        false
    })
}

/// Whether an argument is a negative value, which would otherwise be taken for an option.
pub fn is_negative_value(argument: &str) -> bool {
    let rest = argument.strip_prefix('-').unwrap_or_default();
    rest.starts_with(|first: char| first.is_ascii_digit() || ".(".contains(first))
        || rest.len() > 1 && rest.starts_with(|first: char| first.is_ascii_uppercase())
}
