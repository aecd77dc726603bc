//! A driver's quirks as text: for `--quirks`, and to paste into a host.

use d3dstate::Quirks;
use serde_json::{Map, Value, json};

const STEP: &str = "unorm_depth_bias_step";

fn flags(quirks: &mut Quirks) -> [(&'static str, &mut bool); 4] {
    [
        ("stale_logic_op", &mut quirks.stale_logic_op),
        ("sticky_smooth_lines", &mut quirks.sticky_smooth_lines),
        ("unbiased_frag_coord", &mut quirks.unbiased_frag_coord),
        ("stale_sample_count", &mut quirks.stale_sample_count),
    ]
}

fn set_flags(mut quirks: Quirks) -> Vec<&'static str> {
    flags(&mut quirks).into_iter().filter(|(_, is_set)| **is_set).map(|(name, _)| name).collect()
}

pub fn parse(list: &str) -> Result<Quirks, String> {
    let mut quirks = Quirks::default();
    for item in list.split(',').map(str::trim).filter(|&item| item != "none") {
        if let Some(step) = item.strip_prefix(STEP).and_then(|rest| rest.strip_prefix('=')) {
            quirks.unorm_depth_bias_step =
                Some(step.parse().map_err(|_| format!("{STEP} is {step:?}: give a number"))?);
        } else if let Some((_, flag)) = flags(&mut quirks).into_iter().find(|(name, _)| *name == item) {
            *flag = true;
        } else {
            let names = flags(&mut quirks).map(|(name, _)| name).join(", ");
            return Err(format!("there is no quirk {item:?}: choose from none, {STEP}=NUMBER, {names}"));
        }
    }
    Ok(quirks)
}

/// As `parse` reads it.
pub fn list(quirks: Quirks) -> String {
    let step = quirks.unorm_depth_bias_step.map(|step| format!("{STEP}={step}"));
    let items: Vec<_> = step.into_iter().chain(set_flags(quirks).into_iter().map(String::from)).collect();
    if items.is_empty() { "none".into() } else { items.join(",") }
}

pub fn json(mut quirks: Quirks) -> Value {
    // Through its text, so that it gains no digits as a double.
    let step = quirks.unorm_depth_bias_step.and_then(|step| step.to_string().parse::<f64>().ok());
    let fields = [(STEP, json!(step))].into_iter().chain(flags(&mut quirks).map(|(name, flag)| (name, json!(*flag))));
    fields.map(|(name, value)| (name.into(), value)).collect::<Map<_, _>>().into()
}

/// A known quirk stays, as it may show only in other draws than the scene's.
pub fn with_flags_of(mut measured: Quirks, mut known: Quirks) -> Quirks {
    flags(&mut measured).into_iter().zip(flags(&mut known)).for_each(|((_, flag), (_, is_known))| *flag |= *is_known);
    measured
}

/// Whether the quirks in use do all that the measured ones would. A workaround that is not needed does no harm.
pub fn cover(in_use: Quirks, measured: Quirks) -> bool {
    const PRECISION: f32 = 2e-4;
    let same_step = match (in_use.unorm_depth_bias_step, measured.unorm_depth_bias_step) {
        (Some(in_use), Some(measured)) => (in_use - measured).abs() <= PRECISION,
        (in_use, measured) => in_use == measured,
    };
    same_step && set_flags(measured).iter().all(|name| set_flags(in_use).contains(name))
}

/// The statements that set a `DeviceOptions`.
pub fn in_rust(quirks: Quirks) -> String {
    let step = quirks.unorm_depth_bias_step.map(|step| format!(" quirks.{STEP} = Some({step:?});"));
    let flags: String = set_flags(quirks).iter().map(|name| format!(" quirks.{name} = true;")).collect();
    format!("let mut quirks = Quirks::default();{}{flags} options.quirks = Some(quirks);", step.unwrap_or_default())
}

/// The statements that set a `d3dstate_device_options`.
pub fn in_c(quirks: Quirks) -> String {
    let step = quirks.unorm_depth_bias_step.map(|step| format!(" options.{STEP} = {step:?}f;"));
    let bits: String =
        set_flags(quirks).iter().map(|name| format!(" | D3DSTATE_QUIRK_{}", name.to_uppercase())).collect();
    format!("options.quirks = D3DSTATE_QUIRKS_MEASURED{bits};{}", step.unwrap_or_default())
}
