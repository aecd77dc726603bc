//! The `d3dstate` tool: reports for porters, a launcher for the layer, and the demo.

mod adapter;
mod check;
mod demo;
mod description;
mod explain;
mod formats;
mod info;
mod output;
mod picture;
mod run;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::{Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use self::description::text::{escaped, excerpt};

/// Direct3D's state semantics over Vulkan.
#[derive(Parser)]
#[command(version, after_help = "RUST_LOG=debug logs what the library does.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Show every state in an animated gallery
    Demo(demo::Options),
    /// List the adapters, and how closely each gives every Direct3D feature
    Info(info::Options),
    /// Measure on an adapter whether the claims of `info` are true
    Check(check::Options),
    /// Show the Direct3D 9 or DXGI formats that an adapter has, or answer one format query
    Formats(formats::Options),
    /// Show what a state description becomes
    Explain(Box<explain::Options>),
    /// Start a program under the Vulkan layer
    Run(run::Options),
}

fn main() -> ExitCode {
    let explains = std::env::args_os().nth(1).is_some_and(|command| command == "explain");
    // clap would take a value such as `-1.5f` for an option. A leading space prevents that.
    let arguments = std::env::args_os().map(|argument| match argument.to_str() {
        Some(text) if explains && explain::is_negative_value(text) => format!(" {text}").into(),
        _ => argument,
    });
    let command = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments.command,
        Err(error) => with_plain_quotes(error).exit(),
    };
    tracing_subscriber::fmt()
        .with_env_filter(EnvFilter::from_default_env())
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal())
        .log_internal_errors(false)
        .init();
    let result = match command {
        Command::Demo(options) => demo::run(&options),
        Command::Info(options) => info::run(&options),
        Command::Formats(options) => formats::run(&options),
        Command::Explain(options) => explain::run(&options),
        Command::Check(options) => return check::run(&options).unwrap_or_else(|error| fail(&error, 1)),
        Command::Run(options) => return run::run(&options),
    };
    match result {
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => fail(&error, 1),
        Ok(()) => ExitCode::SUCCESS,
    }
}

fn fail(error: &anyhow::Error, status: u8) -> ExitCode {
    output::status(format_args!("d3dstate: {}", escaped(&format!("{error:#}"))));
    status.into()
}

/// Shortens and escapes the argument that clap's error quotes, which may be long or hold terminal escape sequences.
fn with_plain_quotes(mut error: clap::Error) -> clap::Error {
    for kind in [ContextKind::InvalidValue, ContextKind::InvalidArg, ContextKind::InvalidSubcommand] {
        if let Some(ContextValue::String(text)) = error.get(kind) {
            let plain = escaped(&excerpt(text));
            // The tip that follows quotes the argument once more.
            if plain != *text {
                error.remove(ContextKind::Suggested);
            }
            error.insert(kind, ContextValue::String(plain));
        }
    }
    error
}
