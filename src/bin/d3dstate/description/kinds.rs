//! The kinds of description, and their fields.

use d3dstate::d3d::*;

use super::d3d9::StateType;
use super::field::{Field, Slot};
use super::text::{fold, unversioned};

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a handful exist at a time")]
pub enum Description {
    Sampler(SamplerDesc),
    Rasterizer(RasterizerDesc2),
    DepthStencil(DepthStencilDesc),
    Blend(BlendDesc1),
    D3d10Blend(D3d10BlendDesc),
    /// The states that are set. The others have their defaults.
    D3d9(Vec<(StateType, u32)>),
}

/// The type of a description, which decides the order of its fields.
#[derive(Clone)]
pub struct Kind {
    pub defaults: Description,
    /// Parts of the folded names of the fields that only another version of the struct has.
    pub lacks: &'static [&'static str],
    pub is_d3d10: bool,
}

impl Kind {
    pub const CHOICES: &str = "sampler, rasterizer, depth-stencil, blend or d3d9";

    /// A word such as `depth-stencil`, or the name of a struct.
    pub fn named(text: &str) -> Option<Self> {
        let text = text.strip_prefix('C').unwrap_or(text);
        let bare = unversioned(text);
        let stem = bare.trim_end_matches(['1', '2']).trim_end_matches("desc").trim_end_matches("state");
        let [is_d3d10, is_d3d12] = ["d3d10", "d3d12"].map(|version| fold(text).starts_with(version));
        let rasterizer = Description::Rasterizer(Default::default());
        let (defaults, lacks): (_, &[_]) = match (stem, &bare[stem.len()..]) {
            // Direct3D 12's later structs have fields that Direct3D 11 has not.
            (_, "desc1" | "desc2") if is_d3d12 => return None,
            ("sampler", _) => (Description::Sampler(Default::default()), &[]),
            ("rasterizer", _) if is_d3d12 => (rasterizer, &["scissor"]),
            ("rasterizer", "desc") => (rasterizer, &["forced", "conservative"]),
            ("rasterizer", "desc1") => (rasterizer, &["conservative"]),
            ("rasterizer", _) => (rasterizer, &[]),
            ("depthstencil", _) => (Description::DepthStencil(Default::default()), &[]),
            ("blend", "desc") if is_d3d10 => (Description::D3d10Blend(Default::default()), &[]),
            ("blend", end) if is_d3d12 || end == "desc1" && !is_d3d10 => (Description::Blend(Default::default()), &[]),
            ("blend", _) => (Description::Blend(Default::default()), &["logicop"]),
            ("d3d9" | "d3d8" | "direct3d9", _) => {
                (Description::D3d9(StateType::all().map(|state| (state, 0)).collect()), &[])
            }
            _ => return None,
        };
        Some(Self { defaults, lacks, is_d3d10 })
    }

    /// Like `named`, but takes only the name of a struct as C spells it.
    pub fn of_struct(name: &str) -> Option<Self> {
        Some(name).filter(|name| name.contains("D3D1") && name.contains("_DESC")).and_then(Self::named)
    }

    /// A name that all versions of a struct share.
    pub fn family(&self) -> &'static str {
        if matches!(self.defaults, Description::D3d10Blend(_)) { "D3D11_BLEND_DESC1" } else { self.defaults.name() }
    }

    pub fn is_d3d9(&self) -> bool {
        matches!(self.defaults, Description::D3d9(_))
    }
}

/// Lists fields. A field with a type is an enumeration whose names have the given prefix after `D3D11_`.
macro_rules! fields {
    ($parent:expr; $($name:literal: $place:expr $(=> $type:ident $prefix:literal)?,)*) => {
        vec![$(Field { name: format!("{}{}", $parent, $name), slot: fields!(@slot $place $(, $type $prefix)?) }),*]
    };
    (@slot $place:expr) => { Slot::from(&mut $place) };
    (@slot $place:expr, $type:ident $prefix:literal) => {
        Slot::Enum(&mut $place.0, $prefix, $type::NAMED.iter().map(|&(name, value)| (name.into(), value.0)).collect())
    };
}

fn elements<'a, T>(name: &str, array: &'a mut [T]) -> Vec<Field<'a>>
where
    &'a mut T: Into<Slot<'a>>,
{
    (0..).zip(array).map(|(index, value)| Field { name: format!("{name}[{index}]"), slot: value.into() }).collect()
}

impl Description {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Sampler(_) => "D3D11_SAMPLER_DESC",
            Self::Rasterizer(_) => "D3D11_RASTERIZER_DESC2",
            Self::DepthStencil(_) => "D3D11_DEPTH_STENCIL_DESC",
            Self::Blend(_) => "D3D11_BLEND_DESC1",
            Self::D3d10Blend(_) => "D3D10_BLEND_DESC",
            Self::D3d9(_) => "Direct3D 9 state",
        }
    }

    pub fn fields(&mut self) -> Vec<Field<'_>> {
        match self {
            Self::Sampler(desc) => {
                let [red, green, blue, alpha] = &mut desc.border_color;
                fields! { "";
                    "Filter": desc.filter => Filter "FILTER_",
                    "AddressU": desc.address_u => TextureAddressMode "TEXTURE_ADDRESS_",
                    "AddressV": desc.address_v => TextureAddressMode "TEXTURE_ADDRESS_",
                    "AddressW": desc.address_w => TextureAddressMode "TEXTURE_ADDRESS_",
                    "MipLODBias": desc.mip_lod_bias,
                    "MaxAnisotropy": desc.max_anisotropy,
                    "ComparisonFunc": desc.comparison_func => ComparisonFunc "COMPARISON_",
                    "BorderColor[0]": *red,
                    "BorderColor[1]": *green,
                    "BorderColor[2]": *blue,
                    "BorderColor[3]": *alpha,
                    "MinLOD": desc.min_lod,
                    "MaxLOD": desc.max_lod,
                }
            }
            Self::Rasterizer(desc) => fields! { "";
                "FillMode": desc.fill_mode => FillMode "FILL_",
                "CullMode": desc.cull_mode => CullMode "CULL_",
                "FrontCounterClockwise": desc.front_counter_clockwise,
                "DepthBias": desc.depth_bias,
                "DepthBiasClamp": desc.depth_bias_clamp,
                "SlopeScaledDepthBias": desc.slope_scaled_depth_bias,
                "DepthClipEnable": desc.depth_clip_enable,
                "ScissorEnable": desc.scissor_enable,
                "MultisampleEnable": desc.multisample_enable,
                "AntialiasedLineEnable": desc.antialiased_line_enable,
                "ForcedSampleCount": desc.forced_sample_count,
                "ConservativeRaster": desc.conservative_raster => ConservativeRaster "CONSERVATIVE_RASTERIZATION_MODE_",
            },
            Self::DepthStencil(desc) => {
                let mut all = fields! { "";
                    "DepthEnable": desc.depth_enable,
                    "DepthWriteMask": desc.depth_write_mask => DepthWriteMask "DEPTH_WRITE_MASK_",
                    "DepthFunc": desc.depth_func => ComparisonFunc "COMPARISON_",
                    "StencilEnable": desc.stencil_enable,
                    "StencilReadMask": desc.stencil_read_mask,
                    "StencilWriteMask": desc.stencil_write_mask,
                };
                for (parent, face) in [("FrontFace.", &mut desc.front_face), ("BackFace.", &mut desc.back_face)] {
                    all.extend(fields! { parent;
                        "StencilFailOp": face.stencil_fail_op => StencilOp "STENCIL_OP_",
                        "StencilDepthFailOp": face.stencil_depth_fail_op => StencilOp "STENCIL_OP_",
                        "StencilPassOp": face.stencil_pass_op => StencilOp "STENCIL_OP_",
                        "StencilFunc": face.stencil_func => ComparisonFunc "COMPARISON_",
                    });
                }
                all
            }
            Self::Blend(desc) => {
                let mut all = fields! { "";
                    "AlphaToCoverageEnable": desc.alpha_to_coverage_enable,
                    "IndependentBlendEnable": desc.independent_blend_enable,
                };
                for (index, target) in desc.render_target.iter_mut().enumerate() {
                    all.extend(fields! { format!("RenderTarget[{index}].");
                        "BlendEnable": target.blend_enable,
                        "LogicOpEnable": target.logic_op_enable,
                        "SrcBlend": target.src_blend => Blend "BLEND_",
                        "DestBlend": target.dest_blend => Blend "BLEND_",
                        "BlendOp": target.blend_op => BlendOp "BLEND_OP_",
                        "SrcBlendAlpha": target.src_blend_alpha => Blend "BLEND_",
                        "DestBlendAlpha": target.dest_blend_alpha => Blend "BLEND_",
                        "BlendOpAlpha": target.blend_op_alpha => BlendOp "BLEND_OP_",
                        "LogicOp": target.logic_op => LogicOp "LOGIC_OP_",
                        "RenderTargetWriteMask": target.render_target_write_mask,
                    });
                }
                all
            }
            Self::D3d10Blend(desc) => {
                let mut all = fields! { ""; "AlphaToCoverageEnable": desc.alpha_to_coverage_enable, };
                all.extend(elements("BlendEnable", &mut desc.blend_enable));
                all.extend(fields! { "";
                    "SrcBlend": desc.src_blend => Blend "BLEND_",
                    "DestBlend": desc.dest_blend => Blend "BLEND_",
                    "BlendOp": desc.blend_op => BlendOp "BLEND_OP_",
                    "SrcBlendAlpha": desc.src_blend_alpha => Blend "BLEND_",
                    "DestBlendAlpha": desc.dest_blend_alpha => Blend "BLEND_",
                    "BlendOpAlpha": desc.blend_op_alpha => BlendOp "BLEND_OP_",
                });
                all.extend(elements("RenderTargetWriteMask", &mut desc.render_target_write_mask));
                all
            }
            Self::D3d9(values) => values.iter_mut().map(|(state, value)| state.field(value)).collect(),
        }
    }

    /// Each field's name and value.
    pub fn values(&self) -> Vec<(String, String)> {
        self.clone().fields().iter().map(|field| (field.name.clone(), field.to_string())).collect()
    }

    pub fn normalize(&self, api: Api) -> Result<Self, InvalidField> {
        Ok(match self {
            Self::Sampler(desc) => Self::Sampler(desc.normalize(api)?),
            Self::Rasterizer(desc) => Self::Rasterizer(desc.normalize()?),
            Self::DepthStencil(desc) => Self::DepthStencil(desc.normalize()?),
            Self::Blend(desc) => Self::Blend(desc.normalize()?),
            Self::D3d10Blend(desc) => Self::D3d10Blend(desc.normalize()?),
            Self::D3d9(_) => self.clone(),
        })
    }

    /// A field is ignored if changing it either way leaves the normalised description as it is.
    pub fn ignores(&self, index: usize) -> bool {
        let normal = |desc: &Self| desc.normalize(Api::D3d11).map(|normal| normal.values());
        [1, -1].into_iter().all(|direction| {
            let mut changed = self.clone();
            changed.fields()[index].step(direction);
            normal(self).is_ok() && normal(&changed) == normal(self)
        })
    }
}

/// Whether a field belongs to a render target after the first.
pub fn is_later_target(name: &str) -> bool {
    name.contains('[') && !name.contains("[0]") && !name.starts_with("BorderColor")
}
