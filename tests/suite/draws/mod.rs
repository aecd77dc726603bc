//! Tests that draw, and so need a driver that can.

#[macro_use]
mod assertions;

mod blend;
mod borders;
mod center_sampling;
mod context;
mod d3d9;
mod depth_bias;
mod depth_bias_multisampled;
mod depth_bias_unknown_step;
mod depth_stencil;
mod driver_faults;
mod dxgi;
mod fidelity;
mod forced_attributes;
mod forced_distances;
mod forced_samples;
mod inputs;
mod lines;
mod outputs;
mod passes;
mod primitives;
mod random;
mod random_inputs;
mod rasterizer;
mod replay;
mod sampler_budget;
mod samplers;
mod shaders;
mod slots;
mod streams;
mod viewports;
