//! Rasterizer descriptions. The three versions share one pool of objects; a missing field counts as 0.

use super::key::{Key, halves, pair, unsigned_zero};
use super::{Bool, ConservativeRaster, CullMode, FillMode, InvalidField, assert_layout};

/// Declares one version of the description: the fields of the first, then its own.
macro_rules! rasterizer_desc {
    ($(#[$doc:meta])* $name:ident, $size:literal { $($(#[$field_doc:meta])* $field:ident: $type:ty = $offset:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[repr(C)]
        pub struct $name {
            /// Whether triangles are solid or wireframe.
            pub fill_mode: FillMode,
            /// Which triangles are culled.
            pub cull_mode: CullMode,
            /// Whether a triangle that winds counter-clockwise on the target faces front.
            pub front_counter_clockwise: Bool,
            /// The constant bias of a triangle's depth, in the smallest steps of the depth format.
            pub depth_bias: i32,
            /// The limit of the total bias: an upper limit if positive, a lower limit if negative, and no limit if 0.
            pub depth_bias_clamp: f32,
            /// The factor by which a triangle's steepest depth slope adds to the bias.
            pub slope_scaled_depth_bias: f32,
            /// Whether primitives are clipped to the near and far planes.
            pub depth_clip_enable: Bool,
            /// Whether the scissor rectangles apply.
            pub scissor_enable: Bool,
            /// Whether lines are quadrilaterals of width 1.4.
            pub multisample_enable: Bool,
            /// Whether lines are alpha-antialiased, if `multisample_enable` is false.
            pub antialiased_line_enable: Bool,
            $($(#[$field_doc])* pub $field: $type,)*
        }

        assert_layout!($name, $size, {
            fill_mode: 0, cull_mode: 4, front_counter_clockwise: 8, depth_bias: 12, depth_bias_clamp: 16,
            slope_scaled_depth_bias: 20, depth_clip_enable: 24, scissor_enable: 28, multisample_enable: 32,
            antialiased_line_enable: 36, $($field: $offset),*
        });

        impl Default for $name {
            fn default() -> Self {
                RasterizerDesc2::DEFAULT.into()
            }
        }
    };
}

rasterizer_desc! {
    /// `D3D11_RASTERIZER_DESC` and `D3D10_RASTERIZER_DESC`.
    RasterizerDesc, 40 {}
}

rasterizer_desc! {
    /// `D3D11_RASTERIZER_DESC1`.
    RasterizerDesc1, 44 {
        /// The sample count of rasterization, whatever targets are bound. With 0, the targets' sample count applies.
        forced_sample_count: u32 = 40,
    }
}

rasterizer_desc! {
    /// `D3D11_RASTERIZER_DESC2`.
    RasterizerDesc2, 48 {
        /// The sample count of rasterization, whatever targets are bound. With 0, the targets' sample count applies.
        forced_sample_count: u32 = 40,
        /// Whether every pixel that a triangle touches is covered.
        conservative_raster: ConservativeRaster = 44,
    }
}

/// Converts between versions: copies the common fields, and takes the others as given.
macro_rules! convert {
    ($desc:ident: $from:ident => $to:ident { $($field:ident: $value:expr),* }) => {
        impl From<$from> for $to {
            #[inline(always)]
            fn from($desc: $from) -> Self {
                Self {
                    fill_mode: $desc.fill_mode,
                    cull_mode: $desc.cull_mode,
                    front_counter_clockwise: $desc.front_counter_clockwise,
                    depth_bias: $desc.depth_bias,
                    depth_bias_clamp: $desc.depth_bias_clamp,
                    slope_scaled_depth_bias: $desc.slope_scaled_depth_bias,
                    depth_clip_enable: $desc.depth_clip_enable,
                    scissor_enable: $desc.scissor_enable,
                    multisample_enable: $desc.multisample_enable,
                    antialiased_line_enable: $desc.antialiased_line_enable,
                    $($field: $value),*
                }
            }
        }
    };
}

convert!(desc: RasterizerDesc => RasterizerDesc2 { forced_sample_count: 0, conservative_raster: ConservativeRaster::OFF });
convert!(desc: RasterizerDesc1 => RasterizerDesc2 {
    forced_sample_count: desc.forced_sample_count, conservative_raster: ConservativeRaster::OFF
});
convert!(desc: RasterizerDesc2 => RasterizerDesc {});
convert!(desc: RasterizerDesc2 => RasterizerDesc1 { forced_sample_count: desc.forced_sample_count });

impl RasterizerDesc2 {
    /// The state in force when null is bound.
    pub(crate) const DEFAULT: Self = Self {
        fill_mode: FillMode::SOLID,
        cull_mode: CullMode::BACK,
        front_counter_clockwise: Bool::FALSE,
        depth_bias: 0,
        depth_bias_clamp: 0.0,
        slope_scaled_depth_bias: 0.0,
        depth_clip_enable: Bool::TRUE,
        scissor_enable: Bool::FALSE,
        multisample_enable: Bool::FALSE,
        antialiased_line_enable: Bool::FALSE,
        forced_sample_count: 0,
        conservative_raster: ConservativeRaster::OFF,
    };

    /// Validates the description, and returns the normalised form that `GetDesc2` would report.
    pub fn normalize(&self) -> Result<Self, InvalidField> {
        let desc = Self {
            fill_mode: self.fill_mode.check("FillMode")?,
            cull_mode: self.cull_mode.check("CullMode")?,
            front_counter_clockwise: self.front_counter_clockwise.normalize(),
            depth_bias: self.depth_bias,
            depth_bias_clamp: unsigned_zero(self.depth_bias_clamp),
            slope_scaled_depth_bias: unsigned_zero(self.slope_scaled_depth_bias),
            depth_clip_enable: self.depth_clip_enable.normalize(),
            scissor_enable: self.scissor_enable.normalize(),
            multisample_enable: self.multisample_enable.normalize(),
            antialiased_line_enable: self.antialiased_line_enable.normalize(),
            forced_sample_count: self.forced_sample_count,
            conservative_raster: self.conservative_raster.check("ConservativeRaster")?,
        };
        let count = desc.forced_sample_count;
        InvalidField::unless(
            matches!(count, 0 | 1 | 2 | 4 | 8 | 16),
            "ForcedSampleCount",
            count,
            "0, 1, 2, 4, 8 or 16",
        )?;
        let filled = desc.conservative_raster == ConservativeRaster::OFF || desc.fill_mode == FillMode::SOLID;
        InvalidField::unless(filled, "FillMode", desc.fill_mode, "SOLID when ConservativeRaster is ON")?;
        Ok(desc)
    }

    /// The identity of a normalised description, and the key of any other: no field is ever ignored.
    #[inline(always)]
    pub(crate) fn key(&self) -> Key<6> {
        Key([
            pair(self.fill_mode.0, self.cull_mode.0),
            pair(self.front_counter_clockwise.0 as u32, self.depth_bias as u32),
            pair(self.depth_bias_clamp.to_bits(), self.slope_scaled_depth_bias.to_bits()),
            pair(self.depth_clip_enable.0 as u32, self.scissor_enable.0 as u32),
            pair(self.multisample_enable.0 as u32, self.antialiased_line_enable.0 as u32),
            pair(self.forced_sample_count, self.conservative_raster.0),
        ])
    }

    pub(crate) fn from_key(key: &Key<6>) -> Self {
        let [
            [fill, cull],
            [winding, bias],
            [clamp, slope],
            [clip, scissor],
            [multisample, antialiased],
            [forced, mode],
        ] = key.0.map(halves);
        Self {
            fill_mode: FillMode(fill),
            cull_mode: CullMode(cull),
            front_counter_clockwise: Bool(winding as i32),
            depth_bias: bias as i32,
            depth_bias_clamp: f32::from_bits(clamp),
            slope_scaled_depth_bias: f32::from_bits(slope),
            depth_clip_enable: Bool(clip as i32),
            scissor_enable: Bool(scissor as i32),
            multisample_enable: Bool(multisample as i32),
            antialiased_line_enable: Bool(antialiased as i32),
            forced_sample_count: forced,
            conservative_raster: ConservativeRaster(mode),
        }
    }
}
