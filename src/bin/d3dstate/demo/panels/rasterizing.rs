//! The panels of rasterizer state.

use std::f32::consts::TAU;

use d3dstate::d3d::*;
use glam::{Mat4, Vec2, Vec3, vec2, vec3};

use super::{CORAL, GOLD, PALE, TEAL, VIOLET, front_camera};
use crate::demo::canvas::{Area, Canvas, Color, Shader, State, Target, Vertex, WHOLE_IMAGE, blending};
use crate::demo::images::{Image, MAGNIFIED_SIZE, SHADOW_MAP_SIZE};
use crate::demo::mesh::{Mesh, TO_LIGHT, camera, tumble, view};

/// The two draws of a shadow map: from the light, and from the eye.
pub(super) fn shadow_draws(area: Area, time: f32, (target, image): (Target, Image)) -> [(State, Vec<Vertex>); 2] {
    let objects = [
        (Mesh::floor(2.6, 1.0).moved(Mat4::from_rotation_y(0.3)), PALE),
        (Mesh::torus(28, 1.0).moved(tumble(vec3(-0.8, 1.35, -0.2), 0.85, time * 0.4 + 0.6)), VIOLET),
        (Mesh::cube().moved(tumble(vec3(1.0, 0.95, -0.9), 0.45, time)), GOLD),
    ];
    let light = Mat4::from_scale(vec3(0.26, 0.26, 0.08)) * view(TO_LIGHT * 6.0, Vec3::ZERO);
    let map = Area::sized(SHADOW_MAP_SIZE[0] as f32, SHADOW_MAP_SIZE[1] as f32);
    let casting = State { target, shader: Shader::DepthOnly, ..State::solid(map, Image::White) };
    let cast = objects.iter().flat_map(|(mesh, color)| mesh.shaded(light, *color)).collect();
    let camera = camera(vec3(0.0, 3.8, -5.8), vec3(0.0, 0.3, 0.0), area.aspect(), [0.5, 40.0]);
    let vertices = objects.iter().flat_map(|(mesh, color)| {
        mesh.0.iter().map(|point| {
            let from_light = light.transform_point3(point.position) * vec3(0.5, -0.5, 1.0) + vec3(0.5, 0.5, 0.0);
            let coordinates = from_light.extend(point.normal.dot(TO_LIGHT).max(0.0)).into();
            Vertex { position: (camera * point.position.extend(1.0)).into(), coordinates, color: *color }
        })
    });
    [(casting, cast), (State { shader: Shader::Shadowed, ..State::solid(area, image) }, vertices.collect())]
}

pub fn shadow(canvas: &mut Canvas, area: Area, time: f32, desc: &RasterizerDesc2) {
    let (filter, border) = (Filter::COMPARISON_MIN_MAG_LINEAR_MIP_POINT, TextureAddressMode::BORDER);
    let sampler = SamplerDesc {
        filter,
        address_u: border,
        address_v: border,
        comparison_func: ComparisonFunc::LESS_EQUAL,
        ..Default::default()
    };
    let [(casting, cast), (lighting, lit)] = shadow_draws(area, time, (Target::ShadowMap, Image::ShadowMap));
    canvas.draw(State { rasterizer: *desc, ..casting }, cast);
    canvas.draw(State { sampler, ..lighting }, lit);
}

pub fn cull(canvas: &mut Canvas, area: Area, time: f32, desc: &RasterizerDesc2) {
    let with = |cull_mode| RasterizerDesc2 { cull_mode, fill_mode: FillMode::SOLID, ..*desc };
    let open_ring = Mesh::torus(14, 0.72).moved(Mat4::from_rotation_x(-0.3) * Mat4::from_rotation_y(time * 0.5 - 1.2));
    let cells =
        [(with(CullMode::NONE), CORAL), (with(CullMode::BACK), GOLD), (with(CullMode::FRONT), VIOLET), (*desc, TEAL)];
    for (index, (rasterizer, color)) in cells.into_iter().enumerate() {
        let (cell, wireframe) = (area.cell(index, [2, 2]), rasterizer.fill_mode == FillMode::WIREFRAME);
        let state = State { rasterizer, ..State::solid(cell, if wireframe { Image::White } else { Image::Tiles }) };
        canvas.draw(state, open_ring.shaded(front_camera(cell, 3.7) * Mat4::from_translation(Vec3::Y * 0.35), color));
        canvas.caption(cell, if wireframe { "WIREFRAME".into() } else { format!("CULL_{:?}", rasterizer.cull_mode) });
    }
}

pub fn clip(canvas: &mut Canvas, area: Area, time: f32, desc: &RasterizerDesc2) {
    let clipped = RasterizerDesc2 { depth_clip_enable: Bool::TRUE, scissor_enable: Bool::FALSE, ..*desc };
    for (index, (rasterizer, color)) in [(clipped, CORAL), (*desc, TEAL)].into_iter().enumerate() {
        let cell = area.cell(index, [2, 1]);
        let sway = 0.1 * time.sin();
        let scissor = cell.part([0.14, 0.24 + sway], [0.86, 0.66 + sway]);
        let mut caption = String::from(if rasterizer.depth_clip_enable.is_true() { "clipped" } else { "clamped" });
        if rasterizer.scissor_enable.is_true() {
            canvas.fill(scissor, [1.0, 1.0, 1.0, 0.1]);
            caption += ", scissor";
        }
        // The near plane cuts the cube's nearest corner.
        let camera = camera(vec3(0.0, 0.0, -4.6), Vec3::ZERO, cell.aspect(), [3.5, 20.0]);
        canvas.draw(
            State { rasterizer, scissor, ..State::solid(cell, Image::Tiles) },
            Mesh::cube().moved(tumble(Vec3::ZERO, 1.0, time)).shaded(camera, color),
        );
        canvas.caption(cell, caption);
    }
}

/// Draws three columns on a small target, and shows it magnified. A shape is given in pixels from its column's middle.
fn magnified(
    canvas: &mut Canvas,
    area: Area,
    base: State,
    columns: [(RasterizerDesc2, String); 3],
    shape: &[(Vec2, Color)],
) {
    let (whole, shown) = (base.viewport, area.fit(base.viewport.aspect()));
    for (index, (rasterizer, caption)) in columns.into_iter().enumerate() {
        let viewport = whole.cell(index, [3, 1]);
        let vertex = |&(at, color): &(Vec2, Color)| Vertex {
            position: (at * 2.0 / viewport.size).extend(0.5).extend(1.0).into(),
            coordinates: [rasterizer.forced_sample_count.max(1) as f32; 4],
            color,
        };
        canvas.draw(State { viewport, scissor: viewport, rasterizer, ..base }, shape.iter().map(vertex));
        canvas.caption(shown.widened_in(area).cell(index, [3, 1]), caption);
    }
    canvas.show(shown, if base.target == Target::Lines { Image::Lines } else { Image::Coverage }, WHOLE_IMAGE);
}

fn small_target(target: Target) -> State {
    State { target, ..State::flat(Area::sized(MAGNIFIED_SIZE[0] as f32, MAGNIFIED_SIZE[1] as f32), Image::White) }
}

pub fn lines(canvas: &mut Canvas, area: Area, time: f32, desc: &RasterizerDesc2) {
    let with = |antialiased: bool| RasterizerDesc2 {
        multisample_enable: Bool::FALSE,
        antialiased_line_enable: antialiased.into(),
        ..*desc
    };
    let columns = [with(false), with(true), *desc].map(|desc| {
        match (desc.multisample_enable.is_true(), desc.antialiased_line_enable.is_true()) {
            (true, _) => (desc, "quads".into()),
            (false, true) => (desc, "smooth".into()),
            (false, false) => (desc, "aliased".into()),
        }
    });
    let spokes = (0..9_u8).flat_map(|spoke| {
        let direction = Vec2::from_angle(time * 0.1 + f32::from(spoke) * TAU / 9.0) * vec2(14.0, 26.0);
        [0.2, 1.0].map(|length| (direction * length + vec2(0.0, 3.0), [GOLD, TEAL, CORAL][usize::from(spoke % 3)]))
    });
    magnified(
        canvas,
        area,
        State { topology: Topology::LINELIST, ..small_target(Target::Lines) },
        columns,
        &spokes.collect::<Vec<_>>(),
    );
}

pub fn forced_samples(canvas: &mut Canvas, area: Area, time: f32, desc: &RasterizerDesc2) {
    let columns = [0, 4, desc.forced_sample_count]
        .map(|count| (RasterizerDesc2 { forced_sample_count: count, ..*desc }, format!("count {count}")));
    // Fans whose triangles add up their coverage, so their shared edges leave no seam.
    let star = |center: Vec2, points: u8, inner: f32, color: Color| {
        let corner = move |index: u8| {
            let angle = time * 0.2 + f32::from(index % (2 * points)) * TAU / f32::from(2 * points);
            center + Vec2::from_angle(angle) * if index.is_multiple_of(2) { 13.5 } else { inner }
        };
        (0..2 * points).flat_map(move |index| [center, corner(index), corner(index + 1)].map(|at| (at, color)))
    };
    let shape: Vec<_> = star(vec2(0.0, 17.0), 5, 5.5, GOLD).chain(star(vec2(0.0, -11.0), 11, 2.5, TEAL)).collect();
    let base = State {
        shader: Shader::Coverage,
        blend: blending(Blend::ONE, Blend::ONE, BlendOp::ADD),
        ..small_target(Target::Coverage)
    };
    magnified(canvas, area, base, columns, &shape);
}
