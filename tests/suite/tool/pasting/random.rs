//! Random programs, whose result a model of C knows.

use super::*;

const FIELDS: [&str; 3] = ["DepthBias", "DepthBiasClamp", "SlopeScaledDepthBias"];
const CASES: u64 = 40;

/// The lines of a function, and the values that the function leaves in `FIELDS`.
fn program(random: &mut fastrand::Rng) -> (Vec<String>, [i32; 3]) {
    let mut lines = vec!["void Init() {".to_owned(), "CD3D11_RASTERIZER_DESC r(D3D11_DEFAULT);".into()];
    let mut values = [0; 3];
    for _ in 0..random.usize(1..20) {
        let (first, second, number) = (random.usize(..3), random.usize(..3), random.i32(-99..100));
        let (to, other) = (FIELDS[first], FIELDS[second]);
        let (line, value) = match random.u8(..10) {
            0 => (format!("r.{to} = {number};"), number),
            1 => (format!("r . {to}\t+= ({number}) /* ; */;"), values[first] + number),
            2 => (format!("r.{to} = r.{other} - static_cast<INT>({number}.5f);"), values[second] - number),
            3 => (format!("{{ (&r)->{to} = {number} / 4 * 2; }}"), number / 4 * 2),
            4 => {
                values[second] = number;
                (format!("r.{to} = r.{other} = {number};"), number)
            }
            5 => {
                values = [0, number, 0];
                (format!("r = {{ SOLID, BACK, .DepthBiasClamp = {number} }};"), values[first])
            }
            6 => (format!("// r.{to} = {number};"), values[first]),
            7 => (format!("#if 0\nr.{to} = {number};\n#endif"), values[first]),
            8 => (format!("Log(\"r.{to} = {number}; /*\");"), values[first]),
            _ => (format!("if (r.{to} > {number}) count++;"), values[first]),
        };
        values[first] = value;
        lines.push(line);
    }
    lines.push("device->CreateRasterizerState(&r, &state); }".into());
    (lines, values)
}

#[test]
fn a_random_program_gives_the_values_of_c() {
    for seed in 0..CASES {
        let (lines, values) = program(&mut fastrand::Rng::with_seed(seed));
        let report = from_input(&[], lines.join("\n").as_bytes());
        let read = |name| named(&report["fields"], "name", name)["value"].as_str().unwrap().parse::<f64>().unwrap();
        assert_eq!(FIELDS.map(read), values.map(f64::from), "seed {seed}: {lines:#?}");
    }
}

#[test]
fn a_line_that_is_not_understood_is_named_wherever_it_stands() {
    let unknown = ["Tweak(&r);", "r.DepthBias--;", "if (far) r.DepthBias = 1;", "r.DepthBias = bias;", "r.Bias = 1;"];
    for seed in 0..CASES {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (mut lines, _) = program(random);
        let at = random.usize(2..lines.len());
        lines.insert(at, random.choice(unknown).unwrap().into());
        let number = lines[..=at].join("\n").lines().count();
        assert_refused(&[], lines.join("\n"), &[&format!("line {number},")]);
    }
}

#[test]
fn a_damaged_program_gives_a_report_or_one_short_line() {
    for seed in 0..CASES {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut bytes = program(random).0.join("\n").into_bytes();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            bytes[at] = *random.choice(b"{}()[]=,;.#\"'\\/*-\n\x1b\xe3 ").unwrap();
        }
        let (output, Printed { stdout, stderr }) = child::run(&mut with_input(&[], &bytes));
        match output.status.code() {
            Some(0) => assert!(stdout.contains("hresult"), "seed {seed}: {stdout}"),
            Some(1) => assert!(stderr.starts_with("d3dstate: line ") && stderr.len() < 600, "seed {seed}: {stderr}"),
            other => panic!("seed {seed}: status {other:?}: {stderr}"),
        }
    }
}
