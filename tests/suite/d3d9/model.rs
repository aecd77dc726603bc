//! Seeded random calls against a plain model, in which the device and each block are one map.

use std::collections::BTreeMap;

use d3dstate::d3d9::ShaderType::{self, Pixel, Vertex};
use d3dstate::d3d9::{
    Changes as C, Light, Material, Matrix, SamplerStateType, Seen, StateBlock, StateBlockType as Type, Texture,
    TextureStageStateType, Token, TransformType,
};
use fastrand::Rng;

use super::*;

/// One value of the state. The model knows each value as a small number, for which 0 is the default.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    /// Only those whose default is 0.
    Render(u32),
    Border(u32),
    /// The number is what the value has above its default.
    Stage(u32, u32),
    Transform(u32),
    Plane,
    Material,
    Light(u32),
    LightEnable(u32),
    Float(ShaderType, u32),
    Int(ShaderType, u32),
    Bool(ShaderType, u32),
    Shader(ShaderType),
    Texture(u32),
    Declaration,
    Indices,
    Buffer(u32),
    Offset(u32),
    Stride(u32),
    Frequency(u32),
    Patches,
    Palette,
}

const REGISTERS: u32 = 6;

fn keys() -> Vec<Key> {
    let mut keys = vec![Key::Plane, Key::Material, Key::Declaration, Key::Indices, Key::Patches, Key::Palette];
    keys.extend([15, 27, 28, 34, 128].map(Key::Render));
    keys.extend([0, 260].into_iter().flat_map(|sampler| [Key::Border(sampler), Key::Texture(sampler)]));
    keys.extend([(0, 1), (7, 4), (1, 7), (2, 11), (3, 24), (4, 32)].map(|(stage, state)| Key::Stage(stage, state)));
    keys.extend([2, 3, 16, 23, 256, 257, 511].map(Key::Transform));
    keys.extend([0, 9, 1 << 31].into_iter().flat_map(|index| [Key::Light(index), Key::LightEnable(index)]));
    for stream in [0, 15] {
        keys.extend([Key::Buffer, Key::Offset, Key::Stride, Key::Frequency].map(|key| key(stream)));
    }
    for shader in [Vertex, Pixel] {
        keys.push(Key::Shader(shader));
        keys.extend((0..REGISTERS).flat_map(|index| [Key::Float, Key::Int, Key::Bool].map(|key| key(shader, index))));
    }
    keys
}

impl Key {
    fn is_in(self, kind: Type) -> bool {
        let of_shader = |shader| (shader == Pixel, shader == Vertex);
        let (pixel, vertex) = match self {
            Self::Render(28 | 34) => (false, true),
            Self::Stage(_, 11 | 24) => (true, true),
            Self::Stage(_, 32) => (false, false),
            Self::Render(_) | Self::Border(_) | Self::Stage(..) => (true, false),
            Self::Light(_) | Self::LightEnable(_) | Self::Declaration | Self::Frequency(_) | Self::Patches => {
                (false, true)
            }
            Self::Float(shader, _) | Self::Int(shader, _) | Self::Bool(shader, _) | Self::Shader(shader) => {
                of_shader(shader)
            }
            _ => (false, false),
        };
        kind == Type::ALL || if kind == Type::PIXELSTATE { pixel } else { vertex }
    }

    fn group(self) -> C {
        match self {
            Self::Render(15) => C::SHADER_STATE,
            Self::Render(28 | 128) => C::SWITCHES,
            Self::Render(34) => C::FACTORS,
            Self::Render(_) | Self::Patches => C::RENDER_STATES,
            Self::Border(_) => C::SAMPLERS,
            Self::Stage(_, 7 | 32) => C::STAGE_FACTORS,
            Self::Stage(..) => C::STAGE_SWITCHES,
            Self::Transform(2) => C::VIEW,
            Self::Transform(3) => C::PROJECTION,
            Self::Transform(16..=23) => C::TEXTURE_MATRICES,
            Self::Transform(256) => C::WORLD,
            Self::Transform(_) => C::BLEND_MATRICES,
            Self::Plane => C::CLIP_PLANES,
            Self::Material => C::MATERIAL,
            Self::Light(_) | Self::LightEnable(_) => C::LIGHTS,
            Self::Float(Vertex, _) | Self::Int(Vertex, _) | Self::Bool(Vertex, _) => C::VERTEX_CONSTANTS,
            Self::Float(..) | Self::Int(..) | Self::Bool(..) => C::PIXEL_CONSTANTS,
            Self::Shader(Vertex) => C::VERTEX_SHADER,
            Self::Shader(Pixel) => C::PIXEL_SHADER,
            // Each of the model's textures has a format of its own.
            Self::Texture(_) => C::TEXTURES | C::TEXTURE_FORMATS,
            Self::Declaration => C::DECLARATION,
            Self::Indices => C::INDICES,
            Self::Buffer(_) | Self::Offset(_) | Self::Stride(_) => C::STREAMS,
            Self::Frequency(_) => C::FREQUENCIES,
            Self::Palette => C::PALETTES,
        }
    }
}

type Map = BTreeMap<Key, u32>;

/// The device lacks the keys of a light that does not exist.
struct Model {
    device: Map,
    recording: Option<Map>,
}

impl Model {
    fn new() -> Self {
        let always = keys().into_iter().filter(|key| !matches!(key, Key::Light(_) | Key::LightEnable(_)));
        Self { device: always.map(|key| (key, 0)).collect(), recording: None }
    }

    fn set(&mut self, key: Key, value: u32) {
        if let (None, Key::Light(index) | Key::LightEnable(index)) = (&self.recording, key) {
            self.device.entry(Key::Light(index)).or_insert(0);
            self.device.entry(Key::LightEnable(index)).or_insert(0);
        }
        self.recording.as_mut().unwrap_or(&mut self.device).insert(key, value);
    }
}

/// Three tokens of each kind. A token has its number in the model attached.
struct Tokens(Vec<Token>);

impl Tokens {
    fn new(create: impl Fn(usize) -> Token) -> Self {
        let tokens: Vec<_> = (0..3).map(create).collect();
        for (token, number) in tokens.iter().zip(1_u32..) {
            token.attach(|| number);
        }
        Self(tokens)
    }

    fn get(&self, number: u32) -> Option<&Token> {
        self.0.get(number.checked_sub(1)? as usize)
    }
}

struct Subject {
    state: State,
    model: Model,
    textures: Tokens,
    shaders: [Tokens; 2],
    buffers: Tokens,
    indices: Tokens,
}

impl Subject {
    fn new(state: State) -> Self {
        let formats = [D3d9Format::A8R8G8B8, D3d9Format::X8R8G8B8, D3d9Format::D16];
        Self {
            model: Model::new(),
            textures: Tokens::new(|index| state.create_texture_token(&Texture::new(formats[index])).unwrap()),
            shaders: [Vertex, Pixel].map(|shader| Tokens::new(|_| Token::shader(shader))),
            buffers: Tokens::new(|_| Token::vertex_buffer()),
            indices: Tokens::new(|_| Token::index_buffer()),
            state,
        }
    }

    /// Makes one `Set` call on the state and on the model.
    fn set(&mut self, key: Key, rng: &mut Rng) {
        let state = &mut self.state;
        let value = rng.u32(..if matches!(key, Key::LightEnable(_)) { 2 } else { 4 });
        let float = value as f32;
        let mut count = |start| rng.u32(1..=REGISTERS - start) as usize;
        let mut keys = vec![key];
        let mut range = |key: fn(ShaderType, u32) -> Key, shader, start| {
            keys = (start..).take(count(start)).map(|index| key(shader, index)).collect();
            keys.len()
        };
        match key {
            Key::Render(number) => _ = state.set_render_state(RenderStateType(number), value),
            Key::Border(sampler) => state.set_sampler_state(sampler, SamplerStateType::BORDERCOLOR, value),
            Key::Stage(stage, number) => {
                state.set_texture_stage_state(
                    stage,
                    TextureStageStateType(number),
                    stage_default(stage, number) + value,
                );
            }
            Key::Transform(number) => {
                let mut matrix = Matrix::IDENTITY;
                matrix.0[3][2] = float;
                state.set_transform(TransformType(number), &matrix);
            }
            Key::Plane => state.set_clip_plane(0, &[0.0, 0.0, 0.0, float]),
            Key::Material => state.set_material(&Material { power: float, ..Material::default() }),
            Key::Light(index) => state.set_light(index, &Light { phi: float, ..Light::default() }),
            Key::LightEnable(index) => state.set_light_enable(index, value != 0),
            Key::Float(shader, start) => {
                state.set_float_constants(shader, start, &vec![[float; 4]; range(Key::Float, shader, start)]).unwrap();
            }
            Key::Int(shader, start) => {
                state
                    .set_int_constants(shader, start, &vec![[value as i32; 4]; range(Key::Int, shader, start)])
                    .unwrap();
            }
            Key::Bool(shader, start) => {
                state.set_bool_constants(shader, start, &vec![value as i32; range(Key::Bool, shader, start)]).unwrap();
            }
            Key::Shader(shader) => state.set_shader(shader, self.shaders[shader as usize].get(value)).unwrap(),
            Key::Texture(sampler) => state.set_texture_token(sampler, self.textures.get(value)).unwrap(),
            Key::Declaration if value == 0 => state.set_vertex_declaration(None).unwrap(),
            Key::Declaration => state.set_fvf(2 * value),
            Key::Indices => state.set_indices(self.indices.get(value)).unwrap(),
            Key::Buffer(stream) | Key::Offset(stream) | Key::Stride(stream) => return self.set_stream(stream, rng),
            Key::Frequency(stream) => state.set_stream_source_freq(stream, value + 1).unwrap(),
            Key::Patches => state.set_npatch_mode(float),
            Key::Palette => state.set_current_texture_palette(value).unwrap(),
        }
        for key in keys {
            self.model.set(key, value);
        }
    }

    fn set_stream(&mut self, stream: u32, rng: &mut Rng) {
        let [buffer, offset, stride] = [(); 3].map(|()| rng.u32(..4));
        self.state.set_stream_source(stream, self.buffers.get(buffer), 4 * offset, stride).unwrap();
        self.model.set(Key::Buffer(stream), buffer);
        for (key, value) in [(Key::Offset(stream), offset), (Key::Stride(stream), stride)] {
            self.model.set(key, if buffer == 0 { self.model.device[&key] } else { value });
        }
    }

    fn get(&self, key: Key) -> Option<u32> {
        let state = &self.state;
        let number = |token: Option<&Token>| token.map_or(0, |token| *token.attached().unwrap());
        Some(match key {
            Key::Render(number) => get(state, number),
            Key::Border(sampler) => state.sampler_state(sampler, SamplerStateType::BORDERCOLOR),
            Key::Stage(stage, number) => {
                state.texture_stage_state(stage, TextureStageStateType(number)) - stage_default(stage, number)
            }
            Key::Transform(number) => state.transform(TransformType(number)).0[3][2] as u32,
            Key::Plane => state.clip_plane(0)[3] as u32,
            Key::Material => state.material().power as u32,
            Key::Light(index) => state.light(index).ok()?.phi as u32,
            Key::LightEnable(index) => state.light_enable(index).ok()? as u32 / 128,
            Key::Float(shader, index) => state.float_constants(shader, index, 1).unwrap()[0][3] as u32,
            Key::Int(shader, index) => state.int_constants(shader, index, 1).unwrap()[0][3] as u32,
            Key::Bool(shader, index) => state.bool_constants(shader, index, 1).unwrap()[0] as u32,
            Key::Shader(shader) => number(state.shader(shader)),
            Key::Texture(sampler) => number(state.texture_token(sampler)),
            Key::Declaration => state.fvf() / 2,
            Key::Indices => number(state.indices()),
            Key::Buffer(stream) => number(state.stream_source(stream).unwrap().buffer.as_ref()),
            Key::Offset(stream) => state.stream_source(stream).unwrap().offset / 4,
            Key::Stride(stream) => state.stream_source(stream).unwrap().stride,
            Key::Frequency(stream) => state.stream_source_freq(stream).unwrap() - 1,
            Key::Patches => state.npatch_mode() as u32,
            Key::Palette => state.current_texture_palette(),
        })
    }
}

struct Block {
    real: StateBlock,
    model: Map,
    recorded: bool,
}

/// Makes one call of any kind, and returns whether that was a `Reset` that has restored the defaults.
fn step(subject: &mut Subject, blocks: &mut Vec<Block>, version: Version, rng: &mut Rng) -> bool {
    let Subject { state, model, .. } = subject;
    let chosen = rng.usize(..blocks.len().max(1));
    match (rng.u8(..100), model.recording.is_some(), blocks.get_mut(chosen)) {
        (0, ..) => {
            state.reset(&TARGET, false);
            if version != Version::D3d9Ex {
                *model = Model::new();
                return true;
            }
        }
        (1..8, true, _) => {
            let real = state.end_state_block().unwrap();
            blocks.push(Block { real, model: model.recording.take().unwrap(), recorded: true });
        }
        (1..4, false, _) => {
            state.begin_state_block().unwrap();
            model.recording = Some(Map::new());
        }
        (4..7, false, _) => {
            let kind = Type(rng.u32(1..=3));
            let held = model.device.clone().into_iter().filter(|(key, _)| key.is_in(kind)).collect();
            blocks.push(Block { real: state.create_state_block(kind).unwrap(), model: held, recorded: false });
        }
        (7..12, false, Some(block)) => {
            state.capture(&mut block.real).unwrap();
            for (key, value) in &mut block.model {
                if block.recorded || !matches!(key, Key::Offset(_)) {
                    *value = model.device.get(key).copied().unwrap_or(0);
                }
            }
        }
        (12..25, false, Some(block)) => {
            state.apply(&block.real).unwrap();
            for (&key, &value) in block.model.iter().filter(|&entry| entry != (&Key::Declaration, &0)) {
                model.set(key, value);
            }
        }
        _ => subject.set(rng.choice(keys()).unwrap(), rng),
    }
    false
}

#[test]
fn random_calls_give_the_models_values_and_report_exactly_the_groups_that_changed() {
    let (gpu, keys) = (Gpu::new(), keys());
    for seed in 0..16 {
        let version = if seed % 4 == 0 { Version::D3d9Ex } else { Version::D3d9 };
        let mut subject = Subject::new(state_of(&gpu, version, Vendor::NONE));
        let (mut rng, mut blocks, mut seen) = (Rng::with_seed(seed), Vec::new(), Seen::default());
        subject.state.changes_since(&mut seen);
        for call in 0..600 {
            let before = subject.model.device.clone();
            let was_reset = step(&mut subject, &mut blocks, version, &mut rng);
            let mut changed = if was_reset { C::all() } else { C::empty() };
            for key in &keys {
                let expected = subject.model.device.get(key);
                assert_eq!(subject.get(*key).as_ref(), expected, "seed {seed}, call {call}, {key:?}");
                changed |= if before.get(key) == expected { C::empty() } else { key.group() };
            }
            assert_eq!(subject.state.changes_since(&mut seen), changed, "seed {seed}, call {call}");
        }
    }
}
