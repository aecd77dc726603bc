//! The audit of a program that the tool has not started, however it ends.

use serde_json::json;

use super::*;
use crate::support::child::{compile, in_repository, run};

#[test]
fn every_ending_gives_one_report_without_false_leaks() {
    let program = compile(&in_repository("tests/c/plain_program.c"), &["-lvulkan"]);
    for (mode, end, leaked) in [
        ("leak", "destroyed", 1),
        ("exit-handler", "destroyed", 0),
        ("fork", "destroyed", 0),
        ("chdir", "destroyed", 0),
        ("_exit", "interrupted", 0),
        ("interrupt", "interrupted", 0),
    ] {
        let (folder, mut command) = (tempfile::tempdir().unwrap(), Command::new(&program));
        // SwiftShader itself crashes when it is used in an exit handler.
        let without_layer = run(Command::new(&program).arg(mode)).0.status;
        command
            .arg(mode)
            .current_dir(&folder)
            .env("TMPDIR", folder.path())
            .env("VK_INSTANCE_LAYERS", LAYER.to_str().unwrap());
        offer_layer(command.env("D3DSTATE_AUDIT", "json").env("D3DSTATE_AUDIT_FILE", "audit.json"));
        // This waits for the shell that delivers a report too, as that holds standard error.
        let (output, printed) = run(&mut command);
        assert_eq!(output.status, without_layer, "{mode}: {}", printed.stderr);
        let audits = parse_audits(&std::fs::read_to_string(folder.path().join("audit.json")).unwrap());
        let facts: Vec<_> =
            audits.iter().map(|it| json!([it["end"], it["samplers_leaked"], it["sampler"]["seen"]])).collect();
        assert_eq!(facts, [json!([end, leaked, 3])], "{mode}");
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1, "{mode} leaves files behind");
    }
}
