//! How the text arrives, how large it may be, and how a refusal quotes it.

use std::io::Write;

use super::*;

fn wide(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let (expected, windows) = (from_input(&["-"], SAMPLER.as_bytes()), SAMPLER.replace('\n', "\r\n"));
    for bytes in [
        format!("\u{feff}{windows}").into(),
        SAMPLER.replace('\n', "\r").into(),
        SAMPLER.replace("desc.", "\x1b[01;31m\x1b[Kdesc\x1b[m.").into(),
        SAMPLER.replace(' ', "\u{a0}").replace("-1.5", "\u{2212}1.5").into(),
        wide(&format!("\u{feff}{windows}"), u16::to_le_bytes),
        wide(&format!("\u{feff}{windows}"), u16::to_be_bytes),
        [b"// Gr\xf6\xdfe\r\n", windows.as_bytes()].concat(),
        format!("// \u{6027}\u{80fd}\n{SAMPLER}").into(),
    ] {
        assert_eq!(from_input(&["sampler"], &bytes), expected);
    }
}

#[test]
fn an_encoding_that_would_change_the_code_is_named() {
    // The last character of the comment and of the string is 0x94 0x5c in Shift-JIS, and 0x5c is the backslash.
    let comment = b"d.MinLOD = 1;\r\n// \x90\xab\x94\x5c\r\nd.MaxLOD = 4;\r\n";
    assert_refused(&[], comment, &["line 2,", "Shift-JIS", "save it as UTF-8"]);
    assert_refused(&[], b"d.MinLOD = 1;\nputs(\"\x94\x5c\");\n", &["line 2,", "Shift-JIS"]);
    assert_refused(&[], "// in C:\\\nd.MaxLOD = 4;", &["line 1,", "backslash"]);
    assert_refused(&["sampler"], wide(SAMPLER, u16::to_le_bytes), &["UTF-16 without a byte-order mark"]);
}

#[test]
fn a_slow_pipe_is_waited_for() {
    let mut command = tool(&["explain", "--json", "rasterizer"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // A tool that waits gives the same result after any delay, so a slow machine cannot fail this test.
    std::thread::sleep(std::time::Duration::from_millis(2500));
    child.stdin.take().unwrap().write_all(b"DepthBias=7").unwrap();
    let report: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(named(&report["fields"], "name", "DepthBias")["value"], "7");
}

#[test]
fn a_long_list_is_read_and_what_passes_a_limit_is_refused() {
    let counted = from_input(&[], "r.DepthBias += 1;\n".repeat(5000).as_bytes());
    assert_eq!(named(&counted["fields"], "name", "DepthBias")["value"], "5000");
    let chained = from_input(&[], format!("{}3", "MinLOD=MaxLOD=".repeat(7000)).as_bytes());
    assert_eq!(named(&chained["fields"], "name", "MinLOD")["value"], "3.0");
    for (source, words) in [
        (format!("{}1;", "d.MinLOD = ".repeat(9000)), "over 32 KB"),
        (format!("{}1;", "d.MinLOD = ".repeat(300)), "more than 200 levels"),
        (format!("d.MinLOD = {}1;", "- ".repeat(100_000)), "over 32 KB"),
        (format!("MinLOD={}1", "-".repeat(100_000)), "not one value"),
        (format!("d.MinLOD = {}1{};", "(".repeat(9999), ")".repeat(9999)), "more than 200 levels"),
        (format!("{}d.MinLOD = 1;", "{".repeat(9999)), "more than 200 levels"),
        ("/* ".repeat(100_000), "has no */"),
        ("x = ; ) ".repeat(30_000), "neither C nor Field=Value"),
        (" ".repeat(1 << 20), "a megabyte or more"),
    ] {
        assert_refused(&["sampler"], source, &[words]);
    }
}

#[test]
fn a_refusal_is_short_and_holds_no_command_for_the_terminal() {
    let long = "x".repeat(20_000);
    for text in [&long[..], "a\x1b]0;title\x07", "a\u{9b}31m", "a\u{202e}b", "a\u{2066}b"] {
        let (pair, call, option) = (format!("MinLOD={text}"), format!("d.MinLOD = 1; {text}(d);"), format!("--{text}"));
        let commands: [&[&str]; 7] = [
            &[text],
            &[&pair],
            &[&call],
            &[&format!("{text}=1")],
            &["--target", text],
            &["--samples", text],
            &[&option],
        ];
        for arguments in commands {
            // With colour forced, the tool writes what a terminal would get.
            let mut command = tool(&[&["explain"], arguments].concat());
            let (output, printed) = child::run(command.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR"));
            assert!(!output.status.success() && printed.stderr.len() < 2000, "{}", printed.stderr);
            assert!(!printed.stderr.contains(['\x07', '\u{9b}', '\u{202e}', '\u{2066}']), "{:?}", printed.stderr);
            assert!(!printed.stderr.contains("\x1b]"), "{:?}", printed.stderr);
        }
    }
    assert_refused(&[], "MinLOD=a\u{202e}b", &["a\\u{202e}b"]);
}
