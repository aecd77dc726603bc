//! The calls that the tool understands, and those that are known to change no state.

use anyhow::{Result, bail, ensure};

use super::Assignment;
use super::layout::path_of;
use super::statements::{NOT_UNDERSTOOD, Place, Reader};
use super::subject::is_setter;
use crate::description::Kind;
use crate::description::number::{Number, convert};
use crate::description::syntax::Node;
use crate::description::text::{excerpt, words};

/// These functions only read their arguments. In each list, a final `*` stands for any ending.
const READERS: &str = "assert ASSERT _ASSERT* printf fprintf puts OutputDebugString* FAILED SUCCEEDED \
    GetRenderState GetSamplerState GetTextureStageState";
/// These functions and methods can change only their arguments, and never a state.
const HARMLESS_FUNCTIONS: &str = "V V_RETURN HR ThrowIfFailed SAFE_RELEASE ZeroMemory memset memcpy TEXT _T \
    MessageBox* runtime_error static_cast reinterpret_cast D3DXMatrix* D3DXVec* D3DXVECTOR* D3DXCOLOR D3DCOLOR_* XM*";
const HARMLESS_METHODS: &str = "Get* Create* Release AddRef ReleaseAndGetAddressOf SetPrivateData IASet* VSSet* HSSet* \
    DSSet* GSSet* PSSet* CSSet* RSSet* OMSet* BeginScene EndScene Clear Present SetTexture SetTransform SetMaterial \
    SetLight LightEnable SetFVF SetStreamSource SetIndices SetVertexDeclaration SetVertexShader* SetPixelShader* \
    SetViewport SetScissorRect SetRenderTarget SetDepthStencilSurface Lock Unlock";
const FILLS: &str = "ZeroMemory RtlZeroMemory SecureZeroMemory memset";
const DRAWS: &str = "DrawPrimitive* DrawIndexedPrimitive* DrawSubset";
/// Direct3D 8 sets texture stages through the same call as samplers, but texture stages are the host's job.
const TEXTURE_STAGES: &str = "D3DTSS_COLOR* D3DTSS_ALPHA* D3DTSS_BUMPENV* D3DTSS_TEX* D3DTSS_RESULTARG D3DTSS_CONSTANT";

fn is_listed(list: &str, name: &str) -> bool {
    list.split(' ').any(|entry| entry.strip_suffix('*').map_or(entry == name, |start| name.starts_with(start)))
}

/// The name of the function that a node calls, and whether the function is a method.
fn callee(call: Node<'_>) -> (&str, bool) {
    let function = call.part("function").filter(|_| call.kind() == "call_expression");
    let method = function.and_then(|function| function.part("field"));
    let text = method.or(function).map_or("", Node::text);
    let name = words(text.split('<').next().unwrap_or_default()).last().unwrap_or_default();
    match name.split_once('_') {
        // C calls methods through macros such as IDirect3DDevice9_Clear.
        Some((interface, method)) if is_listed("IDirect3D* ID3D*", interface) => (method, true),
        _ => (name, method.is_some()),
    }
}

fn is_creation(name: &str) -> bool {
    name.strip_prefix("Create").and_then(Kind::named).is_some() && name.contains("State")
}

fn is_harmless(call: Node<'_>, arguments: &[Node<'_>]) -> bool {
    let (name, is_method) = callee(call);
    // A function that takes the result of one of Direct3D's calls is there to check that result.
    let (inner, _) = arguments.first().map_or(("", false), |first| callee(*first));
    let is_check = is_setter(inner) || is_creation(inner);
    let is_cast = convert(name, Number::Signed(0)).is_some();
    let list = if is_method { HARMLESS_METHODS } else { HARMLESS_FUNCTIONS };
    is_check || is_cast || is_listed(READERS, name) || is_listed(list, name)
}

impl Reader<'_> {
    pub fn call(&mut self, node: Node<'_>, mut place: Place) -> Result<()> {
        let (name, is_method) = callee(node);
        let mut arguments = node.part("arguments").map(Node::children).unwrap_or_default();
        // A cast such as `(void *)&desc` has its operand as its value.
        let target = |argument: &Node<'_>| self.path_within(argument.part("value").unwrap_or(*argument));
        if is_setter(name) {
            return self.set_state(node, place, name, &arguments);
        }
        if let Some(path) = arguments.first().filter(|_| is_listed(FILLS, name)).and_then(target) {
            return self.zero(node, place, path, &arguments);
        }
        if is_creation(name) {
            let ours = arguments.iter().position(|argument| target(argument).as_ref() == Some(&self.subject.variable));
            let Some(index) = ours.filter(|_| !self.is_created) else {
                bail!(node.refuse("this creates another state: explain one state at a time"));
            };
            arguments.remove(index);
            self.is_created = true;
            self.end.get_or_insert((node.line(), "creates a state"));
        } else if is_method && is_listed(DRAWS, name) {
            if self.subject.kind.is_d3d9() && !self.assignments.is_empty() {
                self.end.get_or_insert((node.line(), "draws"));
            }
        } else if !is_harmless(node, &arguments) {
            ensure!(self.is_out_of_reach(place), node.refuse(NOT_UNDERSTOOD));
            // The call may be a macro that leaves out or repeats its arguments.
            place.is_conditional = true;
        }
        // Even a harmless call can change a description that it is given.
        place.is_only_read = is_listed(READERS, name);
        node.part("function").into_iter().chain(arguments).try_for_each(|part| self.walk(part, place))
    }

    /// `Guard guard(device);` calls a constructor, which can do what any function can.
    pub fn check_constructor(&self, declaration: Node<'_>, place: Place) -> Result<()> {
        let Some(kind) = declaration.part("type").filter(|kind| kind.kind() == "type_identifier") else {
            return Ok(());
        };
        let has_arguments = |part: &Node<'_>| part.text().ends_with(')') && !part.text().contains('=');
        let is_harmless = is_listed(HARMLESS_FUNCTIONS, kind.text()) || self.is_out_of_reach(place);
        let constructs = declaration.parts("declarator").iter().any(has_arguments);
        ensure!(is_harmless || !constructs, declaration.refuse(NOT_UNDERSTOOD));
        Ok(())
    }

    /// Whether an unknown call cannot change the description. Any function can reach a device's states, a member or a
    /// global, but not a local variable.
    fn is_out_of_reach(&self, call: Place) -> bool {
        match self.declaration {
            Some(declaration) => declaration.is_in_function || !call.is_in_function,
            None => self.subject.is_declared,
        }
    }

    fn set_state(&mut self, node: Node<'_>, place: Place, name: &str, arguments: &[Node<'_>]) -> Result<()> {
        let is_render_state = name.ends_with("RenderState");
        // The macros of C take the device first.
        let (sampler, state, value) = match *arguments {
            [state, value] | [_, state, value] if is_render_state => (None, state, value),
            [sampler, state, value] | [_, sampler, state, value] if !is_render_state => (Some(sampler), state, value),
            _ => bail!(node.refuse("this does not give a state and a value")),
        };
        ensure!(state.kind() != "number_literal", node.refuse("give the state by its name, and write 2,5 as 2.5"));
        let state = state.text().rsplit("::").next().unwrap_or_default();
        if name.ends_with("StageState") && is_listed(TEXTURE_STAGES, state) {
            return Ok(());
        }
        let is_misplaced = is_listed(if is_render_state { "D3DSAMP_* D3DTSS_*" } else { "D3DRS_*" }, state);
        ensure!(!is_misplaced && self.subject.kind.is_d3d9(), node.refuse("this is another kind of state"));
        ensure!(!self.subject.declared.contains_key(state), node.refuse(NOT_UNDERSTOOD));
        if let Some(sampler) = sampler.map(|sampler| excerpt(sampler.text())) {
            let first = self.sampler.get_or_insert(sampler.clone());
            let reason = format!("both sampler{first} and sampler{sampler} are set: explain one at a time");
            ensure!(*first == sampler, node.refuse(reason));
        }
        // A game that passes a float itself, and not the float's bits, gets the bits of a whole number.
        self.change(node, place, Assignment::of(state, &format!("DWORD({})", value.text()), value.line()))
    }

    /// `ZeroMemory` or `memset` of the description or of one member.
    fn zero(&mut self, node: Node<'_>, place: Place, path: String, arguments: &[Node<'_>]) -> Result<()> {
        let size = match arguments {
            [_, size] => size.text(),
            [_, byte, size] if ["0", "0x00", "0x0", "NULL"].contains(&byte.text()) => size.text(),
            _ => "",
        };
        let sized = size.strip_prefix("sizeof").filter(|_| !size.contains('&')).map(path_of).unwrap_or_default();
        let is_its_type = if path == self.subject.variable {
            Kind::of_struct(sized.trim_start_matches("struct")).is_some()
        } else if path.ends_with(']') {
            sized.contains("_RENDER_TARGET_BLEND_DESC")
        } else {
            sized.ends_with("_DEPTH_STENCILOP_DESC")
        };
        ensure!(sized == path || is_its_type, node.refuse("the tool reads only a fill with 0 and sizeof its target"));
        self.change(node, place, Assignment::of(&path, "{}", node.line()))
    }
}
