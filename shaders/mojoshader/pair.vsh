// The SPIR-V beside this file and pair.psh is what MojoShader's `spirv` profile makes of their bytecode, linked with two
// inputs of four floats and less the patch table.
vs_2_0
dcl_position v0
dcl_texcoord v1
mad oPos, v0, c7, c2
mov oT0, v1
mov oD0, c5
